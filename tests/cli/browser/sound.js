// On sample/Pair.class.
scenario(() => {
  expect(document.title, "sample.Pair");
  expect(shown("#legend button"), /Constant pool\d+%.*Code\d+%.*Annotations/);
  expect(shown("#bytes .byte.selected"), "ca fe ba be");

  // From a byte to its item, and back.
  hover(all("#bytes .byte")[7]);
  expect(shown("#tree .pointed .name"), "major_version");
  expect(shown("#details dd"), /^69 /);
  hover(rowWith("access_flags"));
  expect(shown("#bytes .byte.pointed"), "00 31");
  expect(shown("#details"), /PUBLIC \| FINAL \| SUPER/);

  // A pool index is a link, and there is a way back.
  rowWith("this_class").click();
  rowWith("this_class").querySelector("a").click();
  expect(selectedRow(), /^#\d+ cp_info Class sample\/Pair$/);
  expect(shown("#details"), /Used by.*this_class/);
  press("Backspace", "ArrowDown");
  expect(selectedRow(), /^super_class #\d+ java\/lang\/Record$/);
  press("Enter", "ArrowRight", "ArrowRight");
  expect(selectedRow(), "tag 7 (Class)");
  press("ArrowLeft", "ArrowLeft");
  expect(one("#tree .selected").ariaExpanded, "false");

  one("#bytes").focus();
  press("Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight");
  expect(selectedRow(), "minor_version 0");

  search("@sample.Typed on field");
  expect(shown("#matches"), /^1 of \d/);
  expect(shown("#details dd"), /type argument 0 java.util.List<@sample.Typed \? extends B>/);
  press("Enter");
  expect(shown("#matches"), /^2 of \d/);
  search("nothing is called this");
  expect(shown("#matches"), "no match");
  search("@6");
  expect(selectedRow(), "major_version 69");
  search("#1");
  expect(selectedRow(), /^#1 cp_info/);

  // The constructor's `if (count < 0)`.
  search("lcmp");
  expect(shown("#details dt"), /Stack Locals/);
  expect(shown("#details dd"), /^long, long /);
  press("Escape", "ArrowDown", "Enter");
  expect(selectedRow(), "26: aload_0");

  const background = () => getComputedStyle(document.body).backgroundColor;
  const before = background();
  one("#theme").click();
  expect(background() === before, false);
});
