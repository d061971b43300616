// A scrolling list that has elements only for the rows in sight.

const ROW_HEIGHT = 22;
/** Browsers limit an element's height, so a longer list scrolls by more than a pixel for each pixel. */
const GREATEST_HEIGHT = 8e6;

/** Text from the class reaches the document only here and through `textContent`, so it is never markup. */
function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);

class VirtualList {
  /** `makeRow` gives an empty row, and `fillRow(row, index)` puts content into it. */
  constructor(scroller, makeRow, fillRow) {
    Object.assign(this, { scroller, makeRow, fillRow, count: 0, onDraw() {} });
    this.window = element("div", "window");
    this.spacer = element("div", "", this.window);
    scroller.append(this.spacer);
    scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(scroller);
  }

  setCount(count) {
    this.count = count;
    this.spacer.style.height = `${Math.min(count * ROW_HEIGHT, GREATEST_HEIGHT)}px`;
  }

  /** The rows' pixels for each pixel of scrolling. */
  get scale() {
    const height = this.count * ROW_HEIGHT, view = this.scroller.clientHeight;
    return height > GREATEST_HEIGHT ? (height - view) / (GREATEST_HEIGHT - view) : 1;
  }

  /** The row at the upper edge, with a fraction. */
  get top() { return this.scroller.scrollTop * this.scale / ROW_HEIGHT; }
  set top(row) { this.scroller.scrollTop = row * ROW_HEIGHT / this.scale; }
  get pageRows() { return Math.max(1, Math.floor(this.scroller.clientHeight / ROW_HEIGHT)); }

  /** Scrolls no further than needed to a row nearby, and puts a distant one in the upper part. */
  reveal(row) {
    const { top, pageRows } = this;
    if (row < top - 2 || row > top + pageRows + 1) this.top = row - Math.floor(pageRows / 3);
    else if (row < top) this.top = row;
    else if (row + 1 > top + pageRows) this.top = row + 1 - pageRows;
  }

  draw() {
    const { top, pageRows } = this, first = Math.floor(top), rows = this.window.children;
    while (rows.length < pageRows + 2) this.window.append(this.makeRow());
    this.window.style.translate = `0 ${Math.round((first - top) * ROW_HEIGHT)}px`;
    for (let at = 0; at < rows.length; at++) {
      rows[at].hidden = first + at >= this.count;
      if (!rows[at].hidden) this.fillRow(rows[at], first + at);
    }
    this.onDraw();
  }
}
