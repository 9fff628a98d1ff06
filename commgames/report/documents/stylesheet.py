"""The look of the HTML page."""

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 72rem; margin: 0 auto; padding: 0.75rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin: 0.5rem 0 }
h2 { font-size: 1.25rem; margin: 1.75rem 0 0.6rem; border-bottom: 1px solid #ccc }
h3 { font-size: 1.1rem; margin: 2rem 0 0.2rem }
a, summary { color: #005a8c }
summary { cursor: pointer; margin: 0.4rem 0 }
nav ul { list-style: none; padding: 0; display: flex; flex-wrap: wrap; gap: 0.2rem 1.5rem }
.note { color: #555; font-size: 0.9rem; margin: 0.2rem 0 0.6rem }
.headline { font-weight: 600; padding: 0.6rem 0.8rem; border-radius: 4px }
.badge { font-size: 0.85rem; padding: 0.05rem 0.45rem; border-radius: 4px; white-space: nowrap }
.good { background: #dfeef7; color: #00466e }
.bad { background: #fbe3d2; color: #7d2f00; font-weight: 600 }
.open { background: #ececec }
.notes { list-style: none; padding: 0; margin: 0; font-size: 0.95rem }
.notes li { margin: 0.6rem 0 }
.notes .notes { margin-left: 1rem }
.notes .notes li { margin: 0.2rem 0 }
.notes b { font-weight: 600 }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.6rem; text-align: right; white-space: nowrap }
th { border-bottom: 1px solid #555 }
tbody tr:nth-child(even) { background: #f6f6f6 }
.text { text-align: left }
td.text + td.text { white-space: normal; min-width: 10rem; max-width: 32rem }
.plots { display: grid; gap: 1.5rem; margin-top: 1rem;
         grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)) }
figure { margin: 0; break-inside: avoid }
figure svg { width: 100%; max-width: 36rem; height: auto }
"""
