// `scons` typesets this as paper.pdf, after the figures and numbers that it uses.
#let numbers = json("figs/numbers.json")
#set page(paper: "a4")

= Filling a hole

We cut a hole in a smooth surface, and fill it so that the Laplacian has the least energy (@hole).
In the hole, the fill departs from the truth by #numbers.misfit.

#figure(image("figs/first/hole.pdf"), caption: [The surface with its hole, and filled.]) <hole>
