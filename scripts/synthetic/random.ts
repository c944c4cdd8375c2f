export { Random } from "../../src/stats/random.js";
