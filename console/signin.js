// Asking for a token.

import { setToken } from "./api.js";
import { form, h, labelled, problemBox, setText } from "./dom.js";
import { beat } from "./pulse.js";

/** @param {boolean} refused Whether a token has been tried. */
export function signInScreen(refused) {
  const invalid = "The token is not valid.";
  const token = h("input", {
    id: "token",
    type: "password",
    autocomplete: "current-password",
    required: true,
  });
  const problem = problemBox();
  setText(problem, refused ? invalid : "");
  function submit() {
    const text = token.value.trim();
    // Anything else could not even be sent in a header.
    if (!/^[!-~]+$/.test(text)) return setText(problem, invalid);
    setToken(text);
    return beat();
  }
  return form(
    { class: "card sign-in" },
    submit,
    h("h1", {}, "Sign in"),
    h(
      "p",
      { class: "muted" },
      "This server needs a token. Whoever runs it can make one with ",
      h("code", {}, "daisd token"),
      ".",
    ),
    labelled("Token", token),
    problem,
    h("button", { class: "primary" }, "Sign in"),
  );
}
