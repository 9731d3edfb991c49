// Saves a plot as an SVG file that stands alone: with its legend and a caption, in the colours for
// paper, and with no need of the atlas's style sheets.
"use strict";

const SAVED_STYLES = ["fill", "stroke", "stroke-width", "opacity", "shape-rendering"];
const SAVED_TEXT_STYLES = ["fill", "font-family", "font-size", "font-style", "text-anchor"];
const LINE_HEIGHT = 18;
// The width of a character of a caption, at most.
const CHARACTER_WIDTH = 7;

// `text` in lines of at most `most` characters, as far as its words allow.
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < most)
      lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

// Writes what the style sheets say of each part of `picture` into its attributes.
function fixStyles(picture) {
  const paper = html("div", { class: "paper" }, picture);
  document.body.append(paper);
  const styled = [...picture.querySelectorAll("[class], text")].map((node) => {
    const style = getComputedStyle(node);
    const names = node.matches("text, tspan") ? SAVED_TEXT_STYLES : SAVED_STYLES;
    return [node, Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name)]))];
  });
  paper.remove();
  for (const [node, attributes] of styled) fill(node, attributes, []);
}

function savePlot(plot, caption, file) {
  const { width, kinds, isTiled } = plot;
  const lineAt = (line) => plot.height + LINE_HEIGHT * (line + 1);
  const text = (words, x, line) => svg("text", { class: "start", x, y: lineAt(line) }, words);
  const shown = plot.cells.some(({ at }) => plot.isLit(at)) ? [...kinds, "excluded"] : kinds;
  const key = (kind, line) => [
    sample(kind, 14, lineAt(line) - 4, isTiled),
    text(MARKS[kind], 28, line),
  ];
  const lines = wrapped(caption, (width - 16) / CHARACTER_WIDTH);
  const height = lineAt(shown.length + lines.length);
  const picture = svg(
    "svg",
    { class: "plot", width, height, viewBox: `0 0 ${width} ${height}` },
    svg("rect", { width, height, fill: "white" }),
    [...plot.node.children]
      .filter((part) => part !== plot.cursor)
      .map((part) => part.cloneNode(true)),
    shown.map(key),
    lines.map((line, index) => text(line, 8, shown.length + index)),
  );
  fixStyles(picture);
  const content = new Blob([new XMLSerializer().serializeToString(picture)], {
    type: "image/svg+xml",
  });
  html("a", { href: URL.createObjectURL(content), download: file }).click();
}
