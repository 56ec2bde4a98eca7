// CommonJS, since an `import` would have Node scan megabytes for exports first.
const loaded = require(require("./typescript-path.cjs"));

module.exports = loaded.ts ?? loaded;
