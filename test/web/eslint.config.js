import js from "@eslint/js";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "dangerouslySetInnerHTML", "bindTooltip", "bindPopup"];

export default [
  js.configs.recommended,
  {
    rules: {
      // tsc knows the browser's and Node's globals, and reports undefined names.
      "no-undef": "off",
      curly: "error",
      eqeqeq: "error",
      "prefer-const": "error",
      "no-restricted-syntax": ["error", { selector: `Identifier[name=/^(${markup.join("|")})$/]`, message: "Names must stay text." }],
    },
  },
];
