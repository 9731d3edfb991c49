// The parts that all views are built from. Text only ever enters the page as text nodes and
// attribute values, so a user's name or expression cannot become markup.
"use strict";

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function replaceContent(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

function range(first, last, step = 1) {
  const length = Math.floor((last - first) / step) + 1;
  return Array.from({ length }, (_, index) => first + index * step);
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

// The first of `items` with the least `cost`.
function cheapest(items, cost) {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best), items[0]);
}

function button(label, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

// The width of a figure's coordinates: near its width in pixels, so that its text stays legible.
function figureWidth() {
  return clamp(innerWidth - 52, 300, 600);
}

// The step that each arrow key makes, rightwards and upwards.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// Each status has a symbol, so that none is told by colour alone.
const STATUSES = {
  complete: {
    symbol: "●",
    label: "complete for every n",
    meaning: "Any results that the invariants allow are those of some series.",
  },
  bounded: {
    symbol: "◐",
    label: "exact up to some n",
    meaning: "Up to that length, any results that the invariants allow are those of some series.",
  },
  sound: {
    symbol: "○",
    label: "sound only",
    meaning: "The invariants hold, but may allow results that no series has.",
  },
};

function address(parameters) {
  return `#${new URLSearchParams(parameters)}`;
}

// Keeps the state of a view in its link, without adding to the history.
function remember(parameters) {
  history.replaceState(history.state, "", address(parameters));
  document.querySelector("main").dataset.address = location.hash;
}

function pairAddress(first, second, more = {}) {
  const [x, y] = [first, second].sort((a, b) => a - b).map(nameOf);
  return address({ x, y, ...more });
}

// A name that may be broken after its underscores.
function breakable(name) {
  return name.split(/(?<=_)/).map((part) => [part, html("wbr")]);
}

function constraintLink({ name }) {
  return html("a", { href: address({ constraint: name }) }, breakable(name));
}

function card(title, ...children) {
  return html("section", { class: "card" }, html("h2", {}, title), children);
}

// A card under which the terms that it uses are explained.
function explainedCard(title, ...children) {
  return fill(card(title, children), { class: "card explains" }, []);
}

function sentence(text) {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}
