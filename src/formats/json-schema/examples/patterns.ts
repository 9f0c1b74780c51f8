export { Patterns } from "../risks/patterns.js";
