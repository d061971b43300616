// The search: any text, `#12` for a constant, or `@300` and `0x12c` for a byte.

function matchesOf(query) {
  const [, poolIndex, offset] = /^(?:#(\d+)|@?((?<=@)\d+|0x[\da-f]+))$/i.exec(query) ?? [];
  if (poolIndex) return constants.has(Number(poolIndex)) ? [constants.get(Number(poolIndex))] : [];
  if (offset && Number(offset) < bytes.length) return [itemStartingAt(Number(offset))];
  const wanted = query.toLowerCase(), matches = [];
  const isWanted = strings.map((text) => wanted !== "" && text.toLowerCase().includes(wanted));
  for (let item = 0; item < itemCount; item++) {
    if (!isWanted[items.name[item]] && !isWanted[items.text[item]]) continue;
    matches.push(item);
    // A structure's text repeats that of its items.
    if (isConstant(item) || isInstruction(item)) item = ends[item] - 1;
  }
  return matches;
}

const matchUpTo = (item) => lastPassing(state.matches.length, (at) => state.matches[at] <= item);
const isMatch = (item) => state.matches[matchUpTo(item)] === item;

function showMatch(index) {
  const count = state.matches.length;
  index = (index + count) % count;
  byId("matches").textContent = count ? `${number(index + 1)} of ${number(count)}` : byId("search").value ? "no match" : "";
  if (count > 0) select(state.matches[index]); else draw();
}

byId("search").oninput = ({ target }) => {
  state.matches = matchesOf(target.value.trim());
  showMatch(0);
};
onKeys(byId("search"), {
  Enter: ({ shiftKey }) => showMatch(shiftKey ? matchUpTo(state.selected - 1) : matchUpTo(state.selected) + 1),
  Escape: () => byId("tree").focus(),
});
