// Shows the view that the address names: #x=NAME&y=NAME, #constraint=NAME, or the front page.
"use strict";

// The last few entries of the browser's history keep their views, so that Back returns to the same
// place: each is {nodes, scrolls, focus}, by the number in its entry's state.
const VISITS = new Map();
const MOST_VISITS = 4;
let shown = null;

function indexOf(name) {
  const index = CATALOGUE.constraints.findIndex((constraint) => constraint.name === name);
  if (index < 0) throw new Error(`The atlas has no constraint called “${name}”.`);
  return index;
}

function notFound(message) {
  const back = html("a", { href: "#" }, "See all pairs.");
  return [html("h1", {}, "Not found"), html("p", { role: "alert" }, message, " ", back)];
}

async function viewFor(parameters) {
  const [x, y, constraint] = ["x", "y", "constraint"].map((key) => parameters.get(key));
  try {
    if (x && y) return await pairView([x, y].map(indexOf), parameters);
    return constraint
      ? await constraintView(indexOf(constraint), parameters)
      : frontView(parameters);
  } catch (error) {
    return notFound(error.message);
  }
}

async function newVisit(hash) {
  const holder = html("div", {}, await viewFor(new URLSearchParams(hash.slice(1))));
  explainTerms(holder);
  return { nodes: [...holder.children], scrolls: new Map([[document.documentElement, [0, 0]]]) };
}

function show(visit, takesFocus) {
  const main = document.querySelector("main");
  if (shown) shown.focus = document.activeElement;
  shown = visit;
  replaceContent(main, visit.nodes);
  main.dataset.address = location.hash;
  const heading = main.querySelector("h1");
  document.title = `${heading.textContent} · tsinv atlas`;
  heading.tabIndex = -1;
  if (takesFocus)
    (main.contains(visit.focus) ? visit.focus : heading).focus({ preventScroll: true });
  for (const [node, place] of visit.scrolls) node.scrollTo(...place);
  for (const node of main.querySelectorAll(".sought")) {
    node.scrollIntoView({ block: "nearest" });
    node.classList.remove("sought");
  }
}

// Loads the page again if another atlas has been written to its folder, and says whether it does.
async function reloadIfReplaced() {
  const stamp = await stampOnDisk();
  const isReplaced = stamp !== null && stamp !== CATALOGUE.stamp;
  if (isReplaced) location.reload();
  return { isReplaced, isWhole: stamp !== null };
}

async function route(event) {
  const hash = location.hash;
  if (!history.state) history.replaceState({ entry: Math.random() }, "");
  const { entry } = history.state;
  let visit = VISITS.get(entry) ?? (await newVisit(hash));
  // The stamp is removed first and written last, so if it is still ours, so is all that was loaded.
  const { isReplaced, isWhole } = await reloadIfReplaced();
  // The reader may have moved on while the view was loading.
  if (isReplaced || location.hash !== hash) return;
  VISITS.delete(entry);
  if (isWhole) {
    VISITS.set(entry, visit);
    if (VISITS.size > MOST_VISITS) VISITS.delete(VISITS.keys().next().value);
  } else {
    RECEIVED.clear();
    const nodes = notFound(
      "The atlas is being written, or has lost a file. Reload it in a moment.",
    );
    visit = { nodes, scrolls: new Map() };
  }
  show(visit, Boolean(event));
}

// Notes how far the page, or a part of it, is scrolled.
function noteScroll({ target }) {
  const node = target === document ? document.documentElement : target;
  const isLeaving = document.querySelector("main").dataset.address !== location.hash;
  if (!isLeaving) shown.scrolls.set(node, [node.scrollLeft, node.scrollTop]);
}

history.scrollRestoration = "manual";
addEventListener("scroll", noteScroll, true);
addEventListener("click", () => noteScroll({ target: document }), true);
addEventListener("hashchange", route);
addEventListener("focus", reloadIfReplaced);
route();
