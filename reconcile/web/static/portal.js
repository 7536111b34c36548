// Every page works without this script. It adds the one-key shortcuts and small comforts.

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input:not([type=checkbox], [type=radio]), textarea");
  if (typing && event.key === "Escape") event.target.blur();
  // The home page opens with the cursor in the box, where the shortcut would be typed as a slash.
  if (typing && event.key === event.target.dataset.key && !event.target.value) event.preventDefault();
  // A key held down must not answer questions that nobody has read.
  if (typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  // On an Arabic or a Cyrillic keyboard, the key in the same place serves.
  const key = /^[ -~]$/.test(event.key) ? event.key : event.code.replace(/^(Key|Digit)/, "");
  const target = [...document.querySelectorAll("[data-key]")].find((one) => one.dataset.key === key.toLowerCase());
  if (!target) return;
  event.preventDefault();
  if (target.matches("input")) target.select();
  else target.click();
});

let sent = false;
window.addEventListener("pageshow", () => (sent = false));
document.addEventListener("submit", (event) => {
  if (event.target.getAttribute("action") !== "/review") return;
  if (sent) event.preventDefault();
  sent = true;
});

if (matchMedia("(max-width: 800px)").matches) {
  for (const facet of document.querySelectorAll("[data-wide]")) facet.open = !!facet.querySelector("[aria-current]");
}

document.querySelector("[data-back]")?.addEventListener("click", (event) => {
  if (!document.referrer) return;
  event.preventDefault();
  history.back();
});

if (document.querySelector("[data-busy]")) setTimeout(() => location.reload(), 1000);
