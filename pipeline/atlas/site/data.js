// The database, as the pages read it. CATALOGUE has the names and the matrix. All else is in scripts
// under assets/, which are loaded when a view needs them.
"use strict";

// What each loaded script has handed over, by its name.
const RECEIVED = new Map();

function receive(name, content) {
  RECEIVED.set(name, content);
}

// The content of assets/NAME.js. A new `version` keeps the browser from using a copy that it has.
function loadScript(name, version) {
  return new Promise((resolve, reject) => {
    const missing = `The file assets/${name}.js is missing from the atlas.`;
    const script = html("script", {
      src: `assets/${name}.js?${version}`,
      onload: () => resolve(RECEIVED.get(name)),
      onerror: () => reject(new Error(missing)),
    });
    document.head.append(script);
    script.remove();
  });
}

async function load(name) {
  return RECEIVED.has(name) ? RECEIVED.get(name) : loadScript(name, CATALOGUE.stamp);
}

// The stamp of the atlas that is in the folder now, or null while one is being written.
function stampOnDisk() {
  return loadScript("stamp", Date.now()).catch(() => null);
}

async function loadConstraint(index) {
  return { ...CATALOGUE.constraints[index], ...(await load(`constraints/${index}`)) };
}

// The description of two constraints, whose indices ascend. The pairs of a file share one list of
// invariants, since most formulas recur.
async function loadPair(first, second) {
  const { invariants, pairs } = await load(`pairs/${first}`);
  const pair = pairs[second];
  const own = pair.invariants.map(([id, index]) => ({ id, ...invariants[index] }));
  return { ...pair, invariants: own };
}

function nameOf(index) {
  return CATALOGUE.constraints[index].name;
}

// The number of invariants and the status of two constraints, or null if they are no pair.
function summaryOf(one, other) {
  const [first, second] = [Math.min(one, other), Math.max(one, other)];
  const summary = CATALOGUE.pairs[first][second - first - 1];
  return summary ? { count: summary[0], status: CATALOGUE.statuses[summary[1]] } : null;
}
