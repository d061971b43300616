// The tree of structures.

const INDENT_WIDTH = 14;
const isExpanded = new Uint8Array(itemCount);
/** The item in each row, in ascending order. */
let treeRows = [];

function makeTreeRow() {
  const spans = (...classNames) => classNames.map((className) => element("span", className));
  const link = element("a");
  link.tabIndex = -1;
  const row = element("div", "row", ...spans("indent", "twisty", "place", "name"), link, ...spans("value", "size"));
  row.setAttribute("role", "treeitem");
  return row;
}

function fillTreeRow(row, index) {
  const item = row.item = treeRows[index];
  const [indent, , place, name, link, value, size] = row.children;
  const isSelected = index === rowOf(state.selected), target = targetOf(item);
  row.id = `item-${item}`;
  row.className = `row ${partOf(item)}`
    + (isSelected ? " selected" : index === rowOf(state.pointed) ? " pointed" : "")
    + (isMatch(item) ? " found" : "")
    + (markedItems.has(item) ? ` marked ${markedItems.get(item)}` : "");
  row.ariaLevel = items.depth[item] + 1;
  row.ariaSelected = isSelected;
  row.ariaExpanded = isGroup(item) ? Boolean(isExpanded[item]) : null;
  indent.style.width = `${items.depth[item] * INDENT_WIDTH}px`;
  place.textContent = placeOf(item);
  name.textContent = nameOf(item);
  const poolIndex = items.constant[item] && !isConstant(item) ? `#${items.constant[item]}` : "";
  link.textContent = poolIndex || (target === NONE ? "" : "→");
  if (target === NONE) {
    link.removeAttribute("href");
    link.onclick = null;
  } else {
    linkTo(link, target);
  }
  value.textContent = valueOf(item).slice(0, 400);
  size.textContent = number(items.length[item]);
}

const treeList = new VirtualList(byId("tree"), makeTreeRow, fillTreeRow);

/** The row of an item, or of the collapsed structure that holds it. */
const rowOf = (item) => lastPassing(treeRows.length, (row) => treeRows[row] <= item);

function listRows() {
  treeRows = [];
  for (let item = 0; item < itemCount; item = isExpanded[item] ? item + 1 : ends[item]) treeRows.push(item);
  treeList.setCount(treeRows.length);
}

function revealInTree(item) {
  const closed = pathTo(parents[item]).filter((outer) => !isExpanded[outer]);
  for (const outer of closed) isExpanded[outer] = 1;
  if (closed.length > 0) listRows();
  treeList.reveal(rowOf(item));
  byId("tree").setAttribute("aria-activedescendant", `item-${item}`);
}

function setExpanded(item, expanded) {
  isExpanded[item] = expanded;
  // A structure that holds only one other would cost a second click.
  for (let inner = item + 1; expanded && inner < ends[item]; inner = ends[inner]) {
    if (isGroup(inner) && ["body", "annotations", "code"].includes(nameOf(inner))) setExpanded(inner, true);
  }
}

function toggle(item) {
  if (isGroup(item)) setExpanded(item, !isExpanded[item]);
  listRows();
  select(item);
}

const moveRow = (distance) => select(treeRows[clamp(rowOf(state.selected) + distance, 0, treeRows.length - 1)]);
const itemUnder = (event) => event.target.closest(".row")?.item ?? NONE;

byId("tree").onpointermove = (event) => {
  const item = itemUnder(event);
  if (item !== NONE && item !== state.pointed) revealByte(offsets[item]);
  point(item);
};
byId("tree").onpointerleave = () => {
  revealByte(state.cursor);
  point(NONE);
};
byId("tree").onclick = (event) => {
  const item = itemUnder(event);
  if (item === NONE) return;
  const isToggle = event.target.className === "twisty" || item === state.selected || !isExpanded[item];
  (isToggle ? toggle : select)(item);
};
onKeys(byId("tree"), {
  ArrowUp: () => moveRow(-1),
  ArrowDown: () => moveRow(1),
  PageUp: () => moveRow(-treeList.pageRows),
  PageDown: () => moveRow(treeList.pageRows),
  Home: () => moveRow(-Infinity),
  End: () => moveRow(Infinity),
  ArrowLeft: () => (isExpanded[state.selected] ? toggle(state.selected) : select(parents[state.selected])),
  ArrowRight: () => isGroup(state.selected) && (isExpanded[state.selected] ? moveRow(1) : toggle(state.selected)),
  " ": () => toggle(state.selected),
  Enter: () => (targetOf(state.selected) === NONE ? toggle(state.selected) : jump(targetOf(state.selected))),
});
