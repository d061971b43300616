// The bytes, and beside them an overview of the whole file that serves as their scroll bar.

const ROW_BYTES = 16;

function makeByteRow() {
  const cells = Array.from({ length: 2 * ROW_BYTES }, () => element("span"));
  return element("div", "row", element("span", "offset"), ...cells);
}

function fillByteRow(row, index) {
  row.firstChild.textContent = index * ROW_BYTES;
  for (let column = 0; column < ROW_BYTES; column++) {
    const offset = index * ROW_BYTES + column;
    const cell = row.children[1 + column], char = row.children[1 + ROW_BYTES + column];
    cell.byteOffset = char.byteOffset = offset;
    if (offset >= bytes.length) {
      [cell.className, char.className] = ["byte none", "char none"];
      continue;
    }
    const item = itemAt(offset), byte = bytes[offset], isPrintable = byte >= 32 && byte < 127;
    const holds = (other) => other !== NONE && offsets[other] <= offset && offset < endOf(other);
    const shared = `${partOf(item)}${holds(state.selected) ? " selected" : holds(state.pointed) ? " pointed" : ""}`;
    cell.textContent = HEX[byte];
    cell.className = `byte ${shared}`
      + (offset === offsets[item] ? " first" : "")
      + (offset + 1 === endOf(item) ? " last" : "")
      + (offset === state.cursor ? " cursor" : "")
      + (markedBytes.has(offset) ? ` marked ${markedBytes.get(offset)}` : "");
    char.textContent = isPrintable ? String.fromCharCode(byte) : "·";
    char.className = `char ${shared}${isPrintable ? "" : " dot"}`;
  }
}

const byteList = new VirtualList(byId("bytes"), makeByteRow, fillByteRow);
byteList.setCount(Math.ceil(bytes.length / ROW_BYTES));

const revealByte = (offset) => byteList.reveal(Math.floor(offset / ROW_BYTES));

function moveCursor(distance) {
  const offset = clamp(state.cursor + distance, 0, bytes.length - 1);
  select(itemAt(offset), offset);
}

byId("bytes").onpointermove = ({ target }) => point("byteOffset" in target ? itemAt(target.byteOffset) : NONE);
byId("bytes").onpointerleave = () => point(NONE);
byId("bytes").onclick = ({ target }) => {
  if ("byteOffset" in target) select(itemAt(target.byteOffset), target.byteOffset);
};
onKeys(byId("bytes"), {
  ArrowLeft: () => moveCursor(-1),
  ArrowRight: () => moveCursor(1),
  ArrowUp: () => moveCursor(-ROW_BYTES),
  ArrowDown: () => moveCursor(ROW_BYTES),
  PageUp: () => moveCursor(-ROW_BYTES * byteList.pageRows),
  PageDown: () => moveCursor(ROW_BYTES * byteList.pageRows),
  Home: () => moveCursor(-Infinity),
  End: () => moveCursor(Infinity),
  Enter: () => jump(targetOf(state.selected)),
});

/** The style sheet's colours, which a canvas cannot refer to. A change of theme empties it. */
const colours = new Map();

function colourOf(className, variable) {
  if (!colours.has(className)) {
    const probe = document.body.appendChild(element("i", className));
    probe.style.color = `var(${variable})`;
    colours.set(className, getComputedStyle(probe).color);
    probe.remove();
  }
  return colours.get(className);
}

byteList.onDraw = () => {
  const canvas = byId("overview"), pen = canvas.getContext("2d");
  const width = canvas.width = canvas.clientWidth, height = canvas.height = canvas.clientHeight;
  if (itemCount === 0) return;
  const top = byteList.top / byteList.count * height;
  const bottom = Math.max(top + 3, (byteList.top + byteList.pageRows) / byteList.count * height);
  for (let y = 0; y < height; y++) {
    pen.globalAlpha = y + 1 > top && y < bottom ? 1 : 0.3;
    pen.fillStyle = colourOf(partOf(itemAt(Math.floor(y / height * bytes.length))), "--part");
    pen.fillRect(0, y, width, 1);
  }
  pen.globalAlpha = 1;
  for (const [offset, severity] of markedBytes) {
    pen.fillStyle = colourOf(severity, "--mark");
    pen.fillRect(0, Math.min(offset / bytes.length * height, height - 3), width, 3);
  }
};

byId("overview").onpointerdown = byId("overview").onpointermove = (event) => {
  if (event.buttons !== 1) return;
  event.target.setPointerCapture(event.pointerId);
  byteList.top = event.offsetY / event.target.clientHeight * byteList.count - byteList.pageRows / 2;
};
