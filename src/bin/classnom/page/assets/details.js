// All that is known about one item.

const MOST_USES = 50;

function drawDetails(item) {
  if (item === NONE) return;
  const path = pathTo(item);
  byId("path").replaceChildren(...path.filter(isWorthNaming).map((step) => {
    const button = element("button", partOf(step), labelOf(step));
    button.classList.toggle("long", button.textContent.length > 16);
    button.onclick = () => { select(step); byId("tree").focus(); };
    return button;
  }));
  const rows = [];
  const add = (term, className, ...content) => rows.push(element("dt", className, term), element("dd", "", ...content));
  for (const { severity, rule, message } of findings.filter((it) => path.includes(it.item))) {
    add(severity, severity, `[${rule}] ${message}`);
  }
  const value = valueOf(item), target = targetOf(item);
  if (value) add("Value", "", value);
  // What is noted on a structure, such as an instruction's frame, holds for its items too.
  const noted = path.findLast((step) => items.notes[step]);
  for (const note of noted === undefined ? [] : strings[items.notes[noted]].split("\n")) {
    const [term, text] = note.split("\t");
    add(term, "", text);
  }
  if (target !== NONE) add("Leads to", "", link(target, `${labelOf(target)} ${valueOf(target)}`));
  add("Bytes", "", `${number(items.length[item])} at offset ${offsets[item]} (0x${offsets[item].toString(16)})`);
  const constant = path.find(isConstant);
  if (constant !== undefined) add("Used by", "", ...usesOf(items.constant[constant]));
  byId("details").replaceChildren(...rows);
}

/** Leaves out the steps of a path that the next step implies. */
const isWorthNaming = (step, index, path) =>
  index === 0 || index === path.length - 1 || !["attributes", "body", "code"].includes(nameOf(step));

const link = (item, text) => linkTo(element("a", "", text.slice(0, 400)), item);

function usesOf(poolIndex) {
  const uses = [];
  let count = 0;
  for (let item = -1; (item = items.constant.indexOf(poolIndex, item + 1)) >= 0;) {
    if (isGroup(item) || ++count > MOST_USES) continue;
    uses.push(link(item, pathTo(item).filter(isWorthNaming).slice(-4).map(labelOf).join(" › ")));
  }
  if (count > MOST_USES) uses.push(`and ${number(count - MOST_USES)} more`);
  return count > 0 ? uses : ["nothing"];
}
