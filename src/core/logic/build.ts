/** Checking constructors for terms. Each simplifies what it can see locally, and keeps the meaning exactly. */
export * from "./build/arithmetic.js";
export * from "./build/binders.js";
export * from "./build/boolean.js";
export * from "./build/collections.js";
export * from "./build/data.js";
export * from "./build/equality.js";
