// On a class whose names are markup, cut short within its last field.
scenario(() => {
  expect(document.title, /^<img src=x onerror=/);
  expect(shown("#verdict"), /^1 error/);
  expect(all("#tree .row.marked").length > 0, true);
  expect(all("#bytes .byte.marked").length, 1);
  expect(shown("#details"), /the data ends too early/);
  search("script>");
  expect(selectedRow(), /Utf8 ".\/script>.script>window.isInjected=1.\/script>.!--"/);
  press("Escape", "f");
  expect(shown("#details"), /the data ends too early/);
  expect(all("img").length, 0);
  expect(window.isInjected, undefined);
});
