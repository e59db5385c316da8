#let report = json("/figs/report.json")
#let colours = (holds: rgb("#14622e"), differs: rgb("#7a5200"), fails: rgb("#b3261e"))
#let faint(body) = text(size: 8.5pt, fill: luma(90), body)
#let short(value) = if value == none { "no finite number" } else if value == 0 { "0" } else {
  let power = calc.floor(calc.log(calc.abs(value)))
  if power < -4 or power > 6 {
    [#calc.round(value / calc.pow(10.0, power), digits: 2) × 10#super(str(power))]
  } else { str(calc.round(value, digits: calc.max(3 - power, 0))) }
}

#set document(title: report.title, date: none)
#set page(paper: "a4", margin: (x: 20mm, y: 22mm), numbering: "1")
#set text(size: 10pt)
#show heading.where(level: 1): set text(size: 17pt)

#page(numbering: none, align(center + horizon)[
  #text(size: 24pt, weight: "bold", report.title)

  #report.figures.len() figures, each rebuilt from its data and compared with its lock. \
  "Identical" means identical to that lock, not to a printed page. \
  Each claim is measured on the figure's own arrays.
])
#columns(2, text(size: 9pt, outline(depth: 2)))

#let chapter = none
#for entry in report.figures {
  if entry.chapter != chapter {
    chapter = entry.chapter
    pagebreak(weak: true)
    heading(level: 1, entry.chapter_title)
    faint(entry.text)
    for paragraph in entry.chapter_intro {
      if paragraph.kind == "display" { pad(left: 2em, par(paragraph.text)) } else { par(paragraph.text) }
    }
  }
  block(breakable: false, above: 2em, width: 100%, {
    let title = if entry.title == "" { entry.name } else { entry.title }
    heading(level: 2, if entry.label == "" { title } else { "Figure " + entry.label + ". " + title })
    layout(room => {
      let file = "/figs/" + entry.chapter + "/" + entry.name + ".pdf"
      let size = measure(image(file))
      let scale = calc.min(0.8, room.width / size.width, 170mm / size.height)
      align(center, image(file, width: size.width * scale))
    })
    par(entry.caption)
    let kind = if entry.data == "drawing" { "a drawing" } else { entry.data + " data" }
    faint((entry.experiment, kind, entry.verdict).filter(part => part != "").join(" · "))
    linebreak()
    faint[Declared at #entry.source. Rebuild it with #raw(entry.rebuild).]
    if entry.files.len() > 0 {
      linebreak()
      faint("Reads " + entry.files.join(", ") + ".")
    }
    for credit in entry.credits {
      let what = if credit.what == "" { credit.dataset } else { credit.what }
      let licence = if credit.licence == "" { "" } else { " (" + credit.licence + ")" }
      linebreak()
      faint("Data: " + what + ". " + credit.credit + licence + ".")
    }
  })
  grid(columns: (17mm, 1fr), row-gutter: 0.7em, ..entry.claims.map(claim => (
    text(size: 9pt, fill: colours.at(claim.status, default: luma(90)), claim.status),
    {
      text(size: 9pt, claim.text)
      if claim.status != "unchecked" {
        faint[ Measured #short(claim.value)\; expected #claim.bound. #claim.reason]
      }
    },
  )).flatten())
}
