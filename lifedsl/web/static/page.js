// Small helpers for the page. Users' text only ever becomes `textContent` or a `value`.

export const $ = id => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function notify(text, isError = false) {
  $("notice").textContent = text;
  $("notice").className = isError ? "error" : "";
}

// A colour of the style sheet as the theme now has it, for a canvas.
export function colour(name) {
  const probe = document.body.appendChild(element("i"));
  probe.style.color = `var(--${name})`;
  const value = getComputedStyle(probe).color;
  probe.remove();
  return value;
}

// Resolves to what is typed in the field `line` or `lines`, and otherwise to true. Null means no. `shown` only shows the text.
/** @param {string | null} [field] */
export function ask(question, action, field = null, text = "") {
  const dialog = $("dialog");
  $("question").textContent = question;
  $("accept").textContent = action;
  for (const id of ["line", "lines"]) Object.assign($(id), {hidden: id !== field, value: text});
  Object.assign($("on-disk"), {hidden: field !== "shown", textContent: field === "shown" ? text : ""});
  if (field === "shown") field = null;
  dialog.showModal();
  $(field ?? "decline").focus();
  if (field) $(field).select();
  return new Promise(resolve => {
    const end = answer => { dialog.close(); resolve(answer); };
    $("accept").onclick = () => end(field ? $(field).value : true);
    $("decline").onclick = dialog.oncancel = () => end(null);
    $("line").onkeydown = event => { if (event.key === "Enter") { event.preventDefault(); $("accept").click(); } };
  });
}
