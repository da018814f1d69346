import js from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist/", "eslint.config.mjs"] },
  js.configs.recommended,
  ...typescript.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
];
