// What is selected and what is pointed at. Every pane draws itself from this.

const state = { selected: NONE, pointed: NONE, cursor: 0, matches: [] };
const visited = [];

function draw() {
  byteList.draw();
  treeList.draw();
  drawDetails(state.pointed === NONE ? state.selected : state.pointed);
}

/** Selects an item and brings it into sight in both panes. */
function select(item, cursor = offsets[item]) {
  if (item === NONE) return;
  Object.assign(state, { selected: item, pointed: NONE, cursor });
  revealInTree(item);
  revealByte(cursor);
  draw();
}

function point(item) {
  if (item === state.pointed) return;
  state.pointed = item;
  draw();
}

/** Selects a distant item, and remembers the way back. */
function jump(item) {
  if (item === NONE || item === state.selected) return;
  visited.push(state.selected);
  select(item);
}

const goBack = () => select(visited.pop() ?? NONE);

/** Makes `link` lead to an item. Its address also opens the page there. */
function linkTo(link, item) {
  link.href = `#@${offsets[item]}`;
  link.onclick = (event) => {
    event.preventDefault();
    event.stopPropagation();
    jump(item);
    byId("tree").focus();
  };
  return link;
}

/** Runs the action for a key that is pressed within `target`, unless a modifier gives it to the browser. */
function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    const isTyping = event.target.tagName === "INPUT" && event.target !== target;
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key](event);
  });
}

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
