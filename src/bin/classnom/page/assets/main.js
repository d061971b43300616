// The heading, the bar of sizes, the findings, and the start.

function drawHeading() {
  document.title = byId("title").textContent = data.title;
  byId("facts").textContent = [counted(bytes.length, "byte"), ...data.facts].join("  ·  ");
}

/** Goes to where a part next begins. */
function visitPart(part) {
  const begins = (item) => items.part[item] === part && items.part[item - 1] !== part;
  for (let distance = 1; distance <= itemCount; distance++) {
    const item = (state.selected + distance) % itemCount;
    if (begins(item)) return jump(item);
  }
}

function drawSizes() {
  parts.forEach(({ id, name }, part) => {
    if (partSizes[part] === 0) return;
    const percent = 100 * partSizes[part] / bytes.length;
    const segment = element("div", id);
    const button = element("button", id, name, element("span", "", percent < 1 ? "<1%" : `${Math.round(percent)}%`));
    segment.style.flexGrow = partSizes[part];
    segment.title = button.title = `${name}: ${counted(partSizes[part], "byte")}`;
    segment.onclick = button.onclick = () => visitPart(part);
    byId("bar").append(segment);
    byId("legend").append(button);
  });
}

function drawFindings() {
  const errors = findings.filter((finding) => finding.severity === "error").length;
  byId("verdict").className = errors ? "error" : findings.length ? "warning" : "";
  byId("verdict").textContent = findings.length
    ? `${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`
    : "No findings";
  for (const { severity, rule, message, member, offset, item } of findings) {
    const place = `${member === null ? "" : `in ${member}, `}byte ${offset}`;
    const content = [element("b", "", rule), message, element("span", "", place)];
    byId("findings").appendChild(element("button", severity, ...content)).onclick = () => jump(item);
  }
  byId("findings").append(data.remark);
}

function visitNextFinding() {
  jump((findings.find((finding) => finding.item > state.selected) ?? findings[0])?.item ?? NONE);
}

function redrawColours() {
  colours.clear();
  draw();
}

/** An address such as `page.html#@300` opens the page at what a search for `@300` finds. */
function itemInAddress() {
  try {
    return matchesOf(decodeURIComponent(location.hash.slice(1)))[0];
  } catch {
    return undefined; // A stray % is no address.
  }
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = redrawColours;
byId("theme").onclick = () => {
  const { dataset } = document.documentElement;
  dataset.theme = (dataset.theme ? dataset.theme === "dark" : prefersDark.matches) ? "light" : "dark";
  redrawColours();
};
onKeys(document, { "/": () => byId("search").select(), f: visitNextFinding, Backspace: goBack });
window.onhashchange = () => jump(itemInAddress() ?? NONE);

drawHeading();
drawSizes();
drawFindings();
for (let item = 0; item < itemCount; item = ends[item]) {
  isExpanded[item] = isGroup(item) && ["fields", "methods", "attributes"].includes(nameOf(item));
}
listRows();
select(itemInAddress() ?? findings.find((it) => it.severity === "error")?.item ?? itemAt(0));
byId("tree").focus();
