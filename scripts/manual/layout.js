import { addressOf, PAGES, SECTIONS } from './pages.js';

function menu(current) {
  const entry = ([file, title]) =>
    `<li><a href="${addressOf(file)}"${file === current ? ' aria-current="page"' : ''}>${title}</a></li>`;
  return Object.entries(SECTIONS)
    .map(([name, pages]) => `<h2>${name}</h2><ul>${Object.entries(pages).map(entry).join('')}</ul>`)
    .join('\n');
}

export const layout = ({ source, content }) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${PAGES[source]} · Cornerflux</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="katex/katex.min.css">
<link rel="stylesheet" href="pagefind/pagefind-ui.css">
<link rel="stylesheet" href="manual.css">
<script defer src="pagefind/pagefind-ui.js"></script>
<script type="module">
  const here = (path) => new URL(path, location.href).pathname;
  new PagefindUI({ element: '#search', baseUrl: here('.'), bundlePath: here('pagefind/'), showSubResults: true, showImages: false });
  document.querySelector('#menu').open = matchMedia('(min-width: 861px)').matches;
</script>
</head>
<body>
<header><a href="index.html"><strong>Cornerflux manual</strong></a><a href="../">Open the app</a></header>
<details id="menu" open><summary>Pages</summary><nav aria-label="Pages">${menu(source)}</nav></details>
<div id="page">
<div id="search"></div>
<main data-pagefind-body>${content}</main>
</div>
</body>
</html>
`;
