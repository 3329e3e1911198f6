for (const group of document.querySelectorAll(".slices")) {
  const slider = group.querySelector("input");
  const slices = [...group.querySelectorAll(".slice")];
  const show = () => {
    const chosen = slices[slider.valueAsNumber];
    slices.forEach((slice) => slice.classList.toggle("chosen", slice === chosen));
    group.querySelector("output").textContent = chosen.dataset.name;
    slider.setAttribute("aria-valuetext", chosen.dataset.name);
  };
  slider.value = Math.floor(slices.length / 2);
  slider.addEventListener("input", show);
  show();
}
