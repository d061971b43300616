// The class, as data.rs writes it. An item is a position in the columns, which are in file order.

const data = JSON.parse(document.getElementById("data").textContent);
const { strings, parts, findings, items } = data;
const itemCount = items.name.length;
const NONE = -1;

const bytes = (() => {
  const text = atob(data.bytes);
  const decoded = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) decoded[at] = text.charCodeAt(at);
  return decoded;
})();

const offsets = new Uint32Array(itemCount);
const parents = new Int32Array(itemCount);
/** For each item, the first one that does not lie within it. */
const ends = new Int32Array(itemCount).fill(itemCount);
/** The cp_info of each pool index. */
const constants = new Map();
const partSizes = parts.map(() => 0);

const nameOf = (item) => strings[items.name[item]];
const isGroup = (item) => ends[item] > item + 1;
const endOf = (item) => offsets[item] + items.length[item];
const partOf = (item) => parts[items.part[item]].id;
const isConstant = (item) => nameOf(item) === "cp_info";
const isInstruction = (item) => parents[item] !== NONE && nameOf(parents[item]) === "code";

{
  const open = [];
  for (let item = 0, offset = 0; item < itemCount; item++) {
    offsets[item] = offset += items.step[item];
    while (open.length > items.depth[item]) ends[open.pop()] = item;
    parents[item] = open.at(-1) ?? NONE;
    open.push(item);
    if (isConstant(item)) constants.set(items.constant[item], item);
  }
  for (let item = 0; item < itemCount; item++) {
    if (!isGroup(item)) partSizes[items.part[item]] += items.length[item];
  }
}

/** The last position below `count` that passes `test`, which holds for a prefix; or NONE. */
function lastPassing(count, test) {
  let low = 0, high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1; else high = middle;
  }
  return low - 1;
}

/** The innermost item that holds a byte. Past the last byte, it is the last item. */
function itemAt(offset) {
  const last = lastPassing(itemCount, (item) => offsets[item] <= offset);
  let item = last;
  while (item !== NONE && endOf(item) <= offset) item = parents[item];
  return item === NONE ? last : item;
}

/** The outermost item below the top level that starts at a byte: what a branch or a finding means. */
function itemStartingAt(offset) {
  let item = itemAt(offset);
  while (item !== NONE && !isInstruction(item) && offsets[parents[item]] === offset && items.depth[item] > 1) {
    item = parents[item];
  }
  return item;
}

/** From the outermost structure down to the item itself. */
function pathTo(item) {
  const path = [];
  for (; item !== NONE; item = parents[item]) path.push(item);
  return path.reverse();
}

/** The item that an index, a branch or an instruction leads to. */
function targetOf(item) {
  if (items.link[item]) return itemStartingAt(items.link[item]);
  return isConstant(item) ? NONE : constants.get(items.constant[item]) ?? NONE;
}

const number = new Intl.NumberFormat("en").format;
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function valueOf(item) {
  const length = items.length[item];
  if (items.text[item] || isGroup(item) || isInstruction(item) || length === 0) return strings[items.text[item]];
  const content = bytes.subarray(offsets[item], endOf(item));
  return length > 4 ? counted(length, "byte") : String(content.reduce((sum, byte) => sum * 256 + byte, 0));
}

/** What stands before an item's name: a constant's index, or an instruction's offset in its code. */
function placeOf(item) {
  if (isConstant(item)) return `#${items.constant[item]}`;
  return isInstruction(item) ? `${offsets[item] - offsets[parents[item]]}:` : "";
}

/** A few words that tell an item from its neighbours. */
function labelOf(item) {
  if (isConstant(item)) return placeOf(item);
  const isNamed = isGroup(item) && nameOf(item).endsWith("_info") && items.text[item];
  return isNamed ? strings[items.text[item]] : `${placeOf(item)} ${nameOf(item)}`.trim();
}

/** The severity to mark on a byte, and on each item that holds one. */
const markedBytes = new Map(), markedItems = new Map();
for (const finding of findings) {
  finding.item = itemStartingAt(finding.offset);
  const mark = (marks, key) => marks.get(key) === "error" || marks.set(key, finding.severity);
  mark(markedBytes, Math.min(finding.offset, bytes.length - 1));
  for (const item of pathTo(finding.item)) mark(markedItems, item);
}
