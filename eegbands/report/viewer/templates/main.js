// The viewer appears only once all of the above has run, so a browser that cannot run it keeps the fixed excerpts.

Object.assign(byId("lacks"), { textContent: data.lacks, hidden: !data.lacks });
document.body.append(axisLine);
goTo(data.opening.time, 0);
if (data.opening.words) say(data.opening.words);
viewer.hidden = false;
document.documentElement.classList.add("has-viewer");
addEventListener("resize", () => change());
addEventListener("afterprint", () => change());
