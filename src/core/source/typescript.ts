/** The TypeScript compiler that ts-morph bundles. The reader needs its nodes only, not ts-morph's editing layer. */
export { default as ts } from "../../../assets/typescript.cjs";
