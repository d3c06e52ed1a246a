// Lays out each of `pages` in frames of two widths, and writes what it finds into the document as JSON.
function outside(inner, outer) {
  const a = inner.getBoundingClientRect(), b = outer.getBoundingClientRect(), slack = 1;
  return a.left < b.left - slack || a.right > b.right + slack || a.top < b.top - slack || a.bottom > b.bottom + slack;
}

function measure(frame) {
  const page = frame.contentDocument, root = page.documentElement;
  const all = selector => [...page.querySelectorAll(selector)];
  const hasSize = element => element.getBoundingClientRect().width > 200 && element.getBoundingClientRect().height > 40;
  all("details").forEach(details => { details.open = true; });
  const boxed = all(".diagram text, .beat text");
  const styles = [...page.styleSheets].flatMap(sheet => [...sheet.cssRules]).map(rule => rule.cssText);
  return {
    name: frame.name,
    sections: all("header, section").filter(hasSize).map(section => section.id),
    waves: all("svg.wave").filter(hasSize).length,
    boxed: boxed.length,
    overflowing: [
      ...boxed.filter(text => outside(text, text.parentNode.firstElementChild)),
      ...all("svg text, svg rect").filter(part => outside(part, part.ownerSVGElement)),
    ].map(part => part.outerHTML),
    smallestText: Math.min(...all("svg").map(svg => 12 * svg.getBoundingClientRect().width / svg.viewBox.baseVal.width)),
    sideways: root.scrollWidth - root.clientWidth,
    foreign: [
      ...frame.contentWindow.performance.getEntriesByType("resource").map(entry => entry.name),
      ...all("script, link, img, iframe, object, [src], [href]:not([href^='#'])").map(element => element.outerHTML),
      ...styles.filter(rule => /url\(|@import/.test(rule)),
    ],
    deadLinks: all("a").map(a => a.getAttribute("href")).filter(href => !page.querySelector(href)),
    userText: all("bdi").map(element => element.innerText),
  };
}

for (const [name, html] of Object.entries(pages)) {
  for (const width of [360, 1280]) {
    const frame = document.createElement("iframe");
    Object.assign(frame, {name: `${name} at ${width}`, width, height: 800, srcdoc: html});
    document.body.append(frame);
  }
}
addEventListener("load", () => {
  const found = [...document.querySelectorAll("iframe")].map(measure);
  document.body.textContent = "FOUND " + JSON.stringify(found) + " END";
});
