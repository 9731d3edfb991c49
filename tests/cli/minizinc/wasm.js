#!/usr/bin/env node
// Stands in for the command `minizinc OPTION... MODEL`, with the WebAssembly build in the folder
// MINIZINC_DIST. That build is made for a browser's worker, so it is given what a worker has.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const v8 = require("node:v8");
const vm = require("node:vm");

// A run is too short to pay for an optimising compiler.
v8.setFlagsFromString("--no-wasm-tier-up");
v8.setFlagsFromString("--no-wasm-dynamic-tiering");

const options = process.argv.slice(2);
const model = fs.readFileSync(options.pop(), "utf8");
const inDist = (name) => path.join(process.env.MINIZINC_DIST, name);
let send;
let started = false;

function receive(message) {
  // The worker says that it is ready after every run too.
  if (message.type === "ready" && !started) {
    started = true;
    send({ data: { files: { "model.mzn": model }, args: [...options, "model.mzn"] } });
  } else if (message.type === "exit") {
    process.stdout.write(message.stdout ?? "");
    process.stderr.write(message.stderr ?? message.message ?? "");
    process.exitCode = message.code;
  }
}

async function fetchFile(name) {
  return new Response(fs.readFileSync(name), { headers: { "Content-Type": "application/wasm" } });
}

const worker = {
  addEventListener: (_, listener) => (send = listener),
  postMessage: receive,
  fetch: fetchFile,
  location: new URL("file:///"),
  WorkerGlobalScope: class {},
  console, crypto, performance, setTimeout, clearTimeout, TextDecoder, URL, WebAssembly,
};
worker.self = worker;
// It stays a failure unless MiniZinc ends with a code of its own.
process.exitCode = 2;
vm.runInNewContext(fs.readFileSync(inDist("minizinc-worker.js"), "utf8"), worker);
send({ data: { wasmURL: inDist("minizinc.wasm"), dataURL: inDist("minizinc.data") } });
