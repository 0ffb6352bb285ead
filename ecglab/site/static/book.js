// A downloaded notebook gets this site's address, from which it sets itself up on Colab.
const SITE = new URL("../", import.meta.url).href;
const asInNotebook = (line) => JSON.stringify(line).slice(1, -1);

for (const link of document.querySelectorAll("a.ecglab-download")) {
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    const response = await fetch(link.href, { cache: "no-cache" });
    if (!response.ok) return location.assign(link.href); // the host's own page says what is wrong
    const blank = await response.text();
    const text = blank.replace(asInNotebook('SITE = ""'), () => asInNotebook(`SITE = ${JSON.stringify(SITE)}`));
    const copy = document.createElement("a");
    copy.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    copy.download = decodeURIComponent(link.pathname.split("/").pop());
    copy.click();
  });
}

// On a phone a figure's lettering is small. A tap opens it alone, where it can be enlarged.
for (const figure of document.querySelectorAll(".cell_output img")) {
  const link = Object.assign(document.createElement("a"), { href: figure.src, ariaLabel: "Open this figure" });
  figure.replaceWith(link);
  link.append(figure);
}
