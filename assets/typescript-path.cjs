// The compiler alone loads in three quarters of ts-morph's time. ts-morph's own entry is the way to it if its path changes.
const wrapper = require.resolve("ts-morph");
try {
  module.exports = require.resolve("@ts-morph/common/dist/typescript.js", { paths: [wrapper] });
} catch {
  module.exports = wrapper;
}
