const form = document.querySelector("form");
const figures = [...document.querySelectorAll("article")].map((article) => {
  const section = article.closest("section");
  // One loop may declare several figures, so a word in its lines does not tell them apart.
  const parts = [section.querySelector("h2"), ...article.querySelectorAll(":scope > :not(.declaration)")];
  return {
    article,
    thumbnail: section.querySelector(`.thumbnails a[href="#${CSS.escape(article.id)}"]`),
    text: parts.map((part) => part.textContent).join(" ").toLowerCase(),
  };
});

function applyFilters() {
  const { words, verdict, claims, kind, count } = form.elements;
  const wanted = words.value.toLowerCase().split(/\s+/);
  for (const { article, thumbnail, text } of figures) {
    article.hidden = thumbnail.hidden = !(
      wanted.every((word) => text.includes(word)) &&
      (!verdict.value || article.dataset.verdict === verdict.value) &&
      (!kind.value || article.dataset.kind === kind.value) &&
      (!claims.value || article.dataset.claims.split(" ").includes(claims.value))
    );
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("article:not([hidden])");
  }
  const shown = figures.filter(({ article }) => !article.hidden).length;
  count.value = `${shown} of ${figures.length} figures`;
}
form.addEventListener("input", applyFilters);
form.addEventListener("submit", (event) => event.preventDefault());
applyFilters();

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== form.elements.words) {
    event.preventDefault();
    form.elements.words.focus();
  }
});

for (const movie of document.querySelectorAll(".movie")) {
  const [button, slider, title] = movie.querySelector(".controls").children;
  const frames = [...movie.querySelectorAll("img")];
  let timer = null;
  const show = (number) => {
    slider.value = number;
    frames.forEach((frame, index) => (frame.hidden = index !== number));
    title.value = frames[number].alt;
  };
  const play = (playing) => {
    clearInterval(timer);
    const advance = () => show((slider.valueAsNumber + 1) % frames.length);
    timer = playing ? setInterval(advance, 700) : null;
    button.textContent = playing ? "Pause" : "Play";
  };
  slider.addEventListener("input", () => {
    play(false);
    show(slider.valueAsNumber);
  });
  button.addEventListener("click", () => play(timer === null));
  movie.addEventListener("toggle", () => {
    play(false);
    frames.forEach((frame) => (frame.loading = "eager")); // so that no frame flickers in
  });
}

for (const button of document.querySelectorAll(".copy")) {
  button.addEventListener("click", async () => {
    const commands = button.previousElementSibling;
    getSelection().selectAllChildren(commands);
    try {
      await navigator.clipboard.writeText(commands.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected: press Ctrl+C";
    }
  });
}
