// Tabs that follow the arrow keys.

export function makeTabs(list) {
  const tabs = [...list.children];
  const show = (chosen) => {
    for (const tab of tabs) {
      tab.ariaSelected = tab === chosen;
      tab.tabIndex = tab === chosen ? 0 : -1;
      document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    }
    // A chart that was drawn while hidden has yet to learn its size.
    dispatchEvent(new Event("resize"));
  };
  tabs.forEach((tab, i) => {
    tab.onclick = () => show(tab);
    tab.onkeydown = (event) => {
      const next = {ArrowLeft: i - 1, ArrowRight: (i + 1) % tabs.length, Home: 0, End: -1}[event.key];
      if (next === undefined) return;
      event.preventDefault();
      show(tabs.at(next));
      tabs.at(next).focus();
    };
  });
  show(tabs[0]);
}
