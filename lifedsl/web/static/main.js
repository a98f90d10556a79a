// Puts the page together, and looks after the keys.

import {Changes} from "./changes.js";
import {Editor} from "./editor.js";
import {Fields} from "./fields.js";
import {Files} from "./files.js";
import {$, element, notify} from "./page.js";
import {Palette} from "./palette.js";
import {Painter} from "./painter.js";
import {Results} from "./results.js";
import {Searches} from "./searches.js";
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
# To go further back, open how-far-back
# under Examples, and raise its steps.
`;

addEventListener("unhandledrejection", event => { event.preventDefault(); notify(event.reason.message, true); });
const server = new Server();
server.addEventListener("lost", ({detail}) => notify(detail, true));
const hello = server.limits = await server.request("hello");
const editor = new Editor(hello.grammar), files = new Files(editor, server, hello);
const changes = new Changes(editor, server, () => files.name), fields = new Fields(changes, hello.choices);
const painter = new Painter(changes, new Palette(server, hello.objects));
const results = new Results(server, hello.formats), searches = new Searches(editor, server, results, reopen);
const afterStrokes = action => { painter.endStroke(); return changes.inTurn(action); };
const unsaved = text => files.begin({name: null, version: null, saved: text});

function fillMenu(menu, title, names) {
  menu.replaceChildren(element("option", {value: ""}, `${title}…`), ...names.map(name => element("option", {value: name}, name)));
  menu.disabled = !names.length;
}

function onPick(menu, open) {
  menu.onchange = async () => {
    const name = menu.value;
    menu.value = "";
    if (name) await afterStrokes(async () => await files.mayLeave() && open(name));
  };
}

function reopen(name, text) {
  return afterStrokes(async () => {
    if (name !== files.name && !await files.mayLeave()) return;
    if (name !== files.name) await (name ? files.open(name, text) : unsaved(text));
    editor.edit(text);
  });
}
function changed() {
  $("name").textContent = (files.name ?? "not saved") + (files.name && files.isChanged ? " •" : "");
  document.title = `${files.name ?? "New spec"} – lifedsl`;
  notify("");
  files.keepDraft();
  return check();
}

// A file that the spec reads may change too, so Run and a return to the window check the text again.
async function check() {
  const text = editor.text;
  const {problems, preview, fields: lines} = await server.request("check", {name: files.name, text});
  if (!problems || text !== editor.text) return;
  if (lines) fields.show(lines);
  editor.mark(problems);
  painter.show(preview);
  $("problems").replaceChildren(...problems.map(problem => element("li", {}, element(
    "button", {className: problem.severity, onclick: () => problem.line && editor.goTo(problem)},
    (problem.line ? `Line ${problem.line}: ` : "") + problem.message,
    element("span", {className: "quiet"}, problem.hint ? ` – ${problem.hint}` : "")))));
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

fillMenu($("gallery"), "Examples", Object.keys(hello.gallery));
fillMenu($("files"), "Files", []);
onPick($("gallery"), name => unsaved(hello.gallery[name]));
onPick($("files"), name => files.open(name));
$("save").onclick = () => afterStrokes(() => files.save(false));
$("save-as").onclick = () => afterStrokes(() => files.save(true));
$("undo").onclick = () => afterStrokes(() => editor.undo());
$("redo").onclick = () => afterStrokes(() => editor.redo());
$("run").onclick = () => {
  $("run").disabled = true;
  return afterStrokes(() => { check(); return searches.start(files.name); }).finally(() => { $("run").disabled = false; });
};
files.addEventListener("open", () => painter.startAfresh());
files.addEventListener("list", ({detail}) => fillMenu($("files"), "Files", detail));
files.addEventListener("state", changed);
server.addEventListener("back", changed);
editor.addEventListener("change", changed);
addEventListener("focus", () => check().catch(() => {}));  // a lost connection is reported elsewhere
addEventListener("keydown", event => {
  if ($("dialog").open) return;
  const key = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + (event.shiftKey ? "Shift+" : "") + event.key.toLowerCase();
  const id = {"Ctrl+enter": "run", "escape": "stop", "Ctrl+s": "save", "Ctrl+z": "undo", "Ctrl+Shift+z": "redo", "Ctrl+y": "redo"}[key];
  if (!id) return;
  event.preventDefault();
  if (id === "undo" || id === "redo") document.activeElement.closest("#params :is(input, textarea)")?.blur();
  if (id === "undo") painter.endStroke();
  $(id).click();
});
addEventListener("paste", event => {
  if (!document.activeElement.matches("textarea, input:is([type=text], [type=number], #line)")) {
    painter.paste(event.clipboardData.getData("text"));
  }
});

if (!await files.restoreDraft()) await (hello.first ? files.open(hello.first, WELCOME) : unsaved(WELCOME));
