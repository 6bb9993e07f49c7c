// A field or a menu for each `:input`.

/** @import { Input, State } from "./protocol.js" */

import { always, follow, press, valuesOf } from "./client.js";
import { element, field, fill, h } from "./dom.js";

/** What each control was last known to hold. @type {Map<string, string>} */
const held = new Map();

/** @param {State} state */
const inputsOf = (state) => valuesOf(state.inputs, "inputs").flat();

/** @param {Input} input @param {number} index */
function draw({ name, value, options }, index) {
  const attributes = { id: `input-${index}`, "data-key": name };
  const choices = options.map((option) => h("option", { value: option }, option));
  const control = options.length > 0 ? h("select", attributes, choices) : h("input", { ...attributes, type: "text" });
  control.value = value;
  control.addEventListener("change", () => {
    held.set(name, control.value);
    void press(`:set ${name} = ${control.value}`);
  });
  return h("div", "", h("label", { for: attributes.id }, name), control);
}

export function startInputs() {
  const section = element("inputs");
  follow(
    (state) => inputsOf(state).map(({ name, options }) => [name, options]),
    (state) => {
      const inputs = inputsOf(state);
      section.hidden = inputs.length === 0;
      fill(section, inputs.map(draw));
    },
  );
  // Only the values that have changed elsewhere are set, so that typing in another field is not lost.
  follow(always, (state) => {
    for (const [index, { name, value }] of inputsOf(state).entries()) {
      if (held.get(name) !== value) field(`input-${index}`).value = value;
      held.set(name, value);
    }
  });
}
