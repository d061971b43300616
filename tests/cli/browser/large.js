// On a class of 16 methods, each of 65,000 nops and a return.
scenario(() => {
  search("return");
  for (let method = 1; method < 16; method++) press("Enter");
  expect(shown("#matches"), "16 of 16");
  expect(selectedRow(), "65000: return");
  expect(shown("#bytes .byte.selected"), "b1");
  expect(shown("#path"), /m15\(\)V/);
  press("Escape", "Home");
  expect(selectedRow(), "magic 0xcafebabe");
  press("End");
  expect(selectedRow(), "count 0");
  expect(document.querySelectorAll("*").length < 3000, true);
});
