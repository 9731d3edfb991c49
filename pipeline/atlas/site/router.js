// Shows the view that the address names: #x=NAME&y=NAME, #constraint=NAME, or the front page.
"use strict";

function indexOf(name) {
  const index = CATALOGUE.constraints.findIndex((constraint) => constraint.name === name);
  if (index < 0) throw new Error(`The atlas has no constraint called “${name}”.`);
  return index;
}

async function viewFor(parameters) {
  const [x, y, constraint] = ["x", "y", "constraint"].map((key) => parameters.get(key));
  try {
    if (x && y) return await pairView([x, y].map(indexOf), parameters);
    return constraint ? constraintView(indexOf(constraint)) : frontView(parameters);
  } catch (error) {
    const back = html("a", { href: "#" }, "See all pairs.");
    return [html("h1", {}, "Not found"), html("p", { role: "alert" }, error.message, " ", back)];
  }
}

async function route(event) {
  const [main, hash] = [document.querySelector("main"), location.hash];
  const view = await viewFor(new URLSearchParams(hash.slice(1)));
  // The reader may have moved on while a pair was loading.
  if (location.hash !== hash) return;
  replaceContent(main, view);
  explainTerms(main);
  main.dataset.address = hash;
  const heading = main.querySelector("h1");
  document.title = `${heading.textContent} · tsinv atlas`;
  if (event) {
    heading.tabIndex = -1;
    heading.focus();
    scrollTo(0, 0);
  }
}

addEventListener("hashchange", route);
route();
