// Puts the page together, and looks after the file, the fields and the keys.

import {Editor} from "./editor.js";
import {choiceIn, paramsIn, withChoice, withParam} from "./edits.js";
import {$, ask, element, notify} from "./page.js";
import {Painter} from "./painter.js";
import {Results} from "./results.js";
import {Server} from "./socket.js";

const WELCOME = `# Paint a shape, then press Run.
# The search finds a parent: a pattern
# that turns into your shape.
board 16x16
require gen(1) == picture {
    .oo.oo.
    o..o..o
    o.....o
    .o...o.
    ..o.o..
    ...o...
} at (4, 5)
`;

addEventListener("unhandledrejection", event => { event.preventDefault(); notify(event.reason.message, true); });
const server = new Server();
server.addEventListener("close", () => notify("The server has ended. Your text is still here, to copy.", true));
const hello = server.limits = await server.request("hello");
const editor = new Editor(hello.grammar), painter = new Painter(editor, server);
const results = new Results(editor, server, hello.formats);
// `version` is of the file on disk, and `saved` the text as it was opened or last saved.
let file = {name: null, version: null, saved: ""};

function begin(name, version, saved, text = saved) {
  file = {name, version, saved};
  painter.startAfresh();
  editor.open(text);
}

async function openFile(name) {
  const {text, version} = await server.request("open", {name});
  begin(name, version, text ?? WELCOME);
}

async function mayLeave() {
  return editor.text === file.saved || ask("This spec has changes that are not saved.", "Drop them");
}

async function save(asksForName) {
  let name = file.name;
  if (asksForName || !name) {
    name = (await ask(`Save in the folder ${hello.folder} as:`, "Save", "line", name ?? "search.life"))?.trim();
    if (!name) return;
    if (!/\.\w+$/.test(name)) name += ".life";
  }
  const text = editor.text, isSame = name === file.name && file.version;
  let answer = await server.request("save", {name, text, version: isSame || null});
  while (answer.changed) {
    if (!await ask(isSame ? `${name} has changed on disk since you opened it.` : `${name} exists already.`, "Overwrite it")) return;
    answer = await server.request("save", {name, text, version: answer.version});
  }
  file = {name, version: answer.version, saved: text};
  fillMenu($("files"), "Files", answer.files);
  changed();
  notify(`Saved. To run it without this page: lifedsl run ${name}`);
}

function fillMenu(menu, title, names) {
  menu.replaceChildren(element("option", {value: ""}, `${title}…`), ...names.map(name => element("option", {value: name}, name)));
  menu.disabled = !names.length;
}

function onPick(menu, open) {
  menu.onchange = async () => {
    const name = menu.value;
    menu.value = "";
    if (name && await mayLeave()) await open(name);
  };
}

async function changed() {
  const text = editor.text;
  $("name").textContent = (file.name ?? "not saved") + (file.name && text !== file.saved ? " •" : "");
  document.title = `${file.name ?? "New spec"} – lifedsl`;
  notify("");
  showFields(text);
  try {
    sessionStorage.setItem("draft", JSON.stringify({...file, text}));
  } catch {
    notify("The browser will not keep this text, so save it before you reload.", true);
  }
  const {problems, preview} = await server.request("check", {name: file.name, text});
  if (text !== editor.text) return;
  editor.mark(problems);
  painter.show(preview);
  $("problems").replaceChildren(...problems.map(problem => element("li", {}, element(
    "button", {className: problem.severity, onclick: () => problem.line && editor.goTo(problem)},
    (problem.line ? `Line ${problem.line}: ` : "") + problem.message,
    element("span", {className: "quiet"}, problem.hint ? ` – ${problem.hint}` : "")))));
}

function showFields(text) {
  for (const kind in hello.choices) $(`use-${kind}`).value = choiceIn(text, kind);
  if ($("params").contains(document.activeElement)) return;
  $("params").replaceChildren(...paramsIn(text).map(([name, value]) => {
    const field = element("input", {value, type: /^-?\d+$/.test(value) ? "number" : "text"});
    field.oninput = () => field.value.trim() && editor.edit(withParam(editor.text, name, field.value.trim()));
    return element("label", {}, name, field);
  }));
}

function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = localStorage.theme = theme;
  painter.draw();
  results.draw();
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = () => setTheme(null);
$("theme").onclick = () => {
  const isDark = (document.documentElement.dataset.theme ?? (prefersDark.matches ? "dark" : "light")) === "dark";
  setTheme(isDark ? "light" : "dark");
};
setTheme(localStorage.theme);

for (const [kind, names] of Object.entries(hello.choices)) {
  const options = ["", ...names].map(name => element("option", {value: name}, name || "automatic"));
  const menu = element("select", {id: `use-${kind}`}, ...options);
  menu.onchange = () => editor.edit(withChoice(editor.text, kind, menu.value));
  $("choices").append(element("label", {}, kind, menu));
}
fillMenu($("gallery"), "Examples", Object.keys(hello.gallery));
fillMenu($("files"), "Files", hello.files);
onPick($("gallery"), name => begin(null, null, hello.gallery[name]));
onPick($("files"), openFile);
$("save").onclick = () => save(false);
$("save-as").onclick = () => save(true);
$("run").onclick = () => results.start(file.name);
editor.addEventListener("change", changed);

addEventListener("keydown", event => {
  if ($("dialog").open) return;
  const key = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + (event.shiftKey ? "Shift+" : "") + event.key.toLowerCase();
  const id = {"Ctrl+enter": "run", "escape": "stop", "Ctrl+s": "save", "Ctrl+z": "undo", "Ctrl+Shift+z": "redo", "Ctrl+y": "redo"}[key];
  if (!id) return;
  event.preventDefault();
  if (id === "undo" || id === "redo") document.activeElement.closest("#params input")?.blur();
  $(id).click();
});
addEventListener("paste", event => {
  if (!document.activeElement.matches("textarea, input:is([type=text], [type=number], #line)")) {
    painter.paste(event.clipboardData.getData("text"));
  }
});

const draft = JSON.parse(sessionStorage.getItem("draft"));
if (draft) begin(draft.name, draft.version, draft.saved, draft.text);
else if (hello.first) await openFile(hello.first);
else begin(null, null, WELCOME);
