export { assign, call, type Expression, options, rule, symbol } from "./expression.js";
export { cell, cellGroup, graphicsCell, inputCell, notebook } from "./notebook.js";
export { print } from "./print.js";
