// A word, drawn as a series if its letters are comparisons and spelled out if they are not.
"use strict";

// The least series of natural numbers with these comparisons: 0 is <, 1 is = and 2 is >.
function seriesOf(word) {
  const series = [0];
  word.forEach((letter, i) => series.push(letter <= 1 ? series[i] + 1 - letter : 0));
  for (let i = word.length - 1; i >= 0; i--) {
    if (word[i] >= 1) series[i] = Math.max(series[i], series[i + 1] + word[i] - 1);
  }
  return series;
}

// `matches` are ranges [start, end) of letters. `before` and `after` trim them to their width.
function seriesFigure(word, { alphabet, comparisons }, matches = [], { before, after } = {}) {
  if (!comparisons) {
    const letters = word.map((letter) => html("code", {}, alphabet[letter]));
    return html("p", { class: "letters" }, word.length ? letters : "The empty word.");
  }
  const series = seriesOf(word);
  const [width, top] = [figureWidth(), Math.max(...series, 1)];
  const step = Math.min((width - 24) / Math.max(word.length, 1), 48);
  const floor = 16 + Math.min(top * 26, matches.length ? 150 : 80);
  const x = (index) => (width - step * word.length) / 2 + index * step;
  const y = (index) => floor - (series[index] / top) * (floor - 16);
  const line = (first, last) => range(first, last).map((index) => `${x(index)},${y(index)}`);
  const inWidth = (i) => matches.some(([start, end]) => start + before <= i && i <= end - after);
  const dot = (_, i) => {
    const counts = inWidth(i);
    const r = Math.min(step / 3, counts ? 5.5 : 3);
    return svg("circle", { class: counts ? "counted" : "value", cx: x(i), cy: y(i), r });
  };
  const band = ([start, end]) => {
    const box = { x: x(start) + 1, y: 2, width: (end - start) * step - 2, height: floor + 28 };
    return svg("rect", { class: "band", rx: 5, ...box });
  };
  const letter = (letter, i) => svg("text", { x: x(i + 0.5), y: floor + 23 }, alphabet[letter]);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${width} ${floor + 32}`, role: "img", "aria-label": "The series as a line" },
    matches.map(band),
    svg("polyline", { class: "line", points: line(0, word.length).join(" ") }),
    matches.map((match) => svg("polyline", { class: "match", points: line(...match).join(" ") })),
    series.map(dot),
    step >= 8 && word.map(letter),
  );
  return html("figure", { class: "series" }, drawing, html("figcaption", {}, series.join(" ")));
}
