"use strict";

function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

// Scrolls only the pane, so that the buttons stay under the pointer.
function centre(element, pane) {
  const offset = element.getBoundingClientRect().top - pane.getBoundingClientRect().top;
  pane.scrollTop += offset - pane.clientHeight / 2;
}

function targetOf(link) {
  return link && document.getElementById(link.hash.slice(1));
}

for (const stepper of document.querySelectorAll(".stepper")) {
  const list = stepper.querySelector(".steps");
  const steps = [...list.children];
  let current = -1;

  const show = (index) => {
    current = Math.max(0, Math.min(steps.length - 1, index));
    for (const marked of stepper.closest(".job").querySelectorAll(".current")) marked.classList.remove("current");
    stepper.querySelector("output").textContent = `step ${current + 1} of ${steps.length}`;
    steps[current].classList.add("current");
    centre(steps[current], list);
    const line = targetOf(steps[current].querySelector("a"));
    if (line) {
      line.closest(".file").open = true;
      line.classList.add("current");
      centre(line, line.closest(".sources"));
    }
  };

  const moves = { first: () => 0, previous: () => current - 1, next: () => current + 1, last: () => steps.length - 1 };
  const keys = { Home: moves.first, ArrowUp: moves.previous, ArrowDown: moves.next, End: moves.last };
  for (const [name, move] of Object.entries(moves)) {
    stepper.querySelector(`button.${name}`).addEventListener("click", () => show(move()));
  }
  list.addEventListener("keydown", (event) => {
    if (!keys[event.key]) return;
    event.preventDefault();
    show(keys[event.key]());
  });
  list.addEventListener("click", (event) => {
    const step = event.target.closest("li");
    if (!step) return;
    event.preventDefault();
    show(steps.indexOf(step));
  });
}

document.addEventListener("click", (event) => {
  const target = targetOf(event.target.closest("a"));
  if (target) unfold(target);
});
