// What a person does on a page. Each act finds its control and uses it in one step, so that no
// update can come between the two. It gives a false value while it cannot be done yet.

window.person = {
  /** Only the topmost dialog can be reached while one is open. */
  find(selector, text, within) {
    const scope = [...document.querySelectorAll("dialog[open]")].pop() ??
      document.querySelector(within);
    const names = (e) => [e.ariaLabel, e.textContent, e.labels?.[0]?.firstChild.textContent];
    return [...scope?.querySelectorAll(selector) ?? []]
      .find((e) => names(e).includes(text) && e.checkVisibility());
  },

  /** Focuses the control, if it is enabled and nothing covers it. */
  reach(selector, text, within) {
    const control = this.find(selector, text, within);
    if (!control || control.disabled) return null;
    control.scrollIntoView({ block: "nearest", inline: "nearest" });
    const { x, y, width, height } = control.getClientRects()[0];
    if (!control.contains(document.elementFromPoint(x + width / 2, y + height / 2))) return null;
    control.focus();
    return control;
  },

  click(text, within) {
    const control = this.reach("button, a, summary", text, within);
    control?.click();
    return !!control;
  },

  /** In a list, picks the option that starts with the text. */
  fill(label, text, within) {
    const control = this.reach("input, select, textarea", label, within);
    if (!control) return false;
    if (!control.options) {
      control.select();
      return document.execCommand("insertText", false, text);
    }
    control.selectedIndex = [...control.options].findIndex((one) => one.text.startsWith(text));
    for (const type of ["input", "change"]) {
      control.dispatchEvent(new Event(type, { bubbles: true }));
    }
    return control.selectedIndex >= 0;
  },

  texts(selector) {
    return [...document.querySelectorAll(selector)]
      .filter((e) => e.checkVisibility()).map((e) => e.innerText);
  },

  sees(text, selector) {
    return this.texts(selector).join("\n").includes(text);
  },

  /** Tries for a second. Waiting here costs far less than asking again through the driver. */
  async until(attempt) {
    for (let tries = 0; tries < 50; tries++) {
      const result = attempt();
      if (result) return result;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    return null;
  },
};
