/** For what is drawn on canvases. base.css has the same colours. */
export const THEME = {
  background: '#0e1116',
  panel: '#161b22',
  line: '#343c48',
  text: '#e6eaf0',
  muted: '#9aa5b4',
  accent: '#5cc8ff',
  alarm: '#ff6b6b',
  series: ['#5cc8ff', '#ffb454', '#ff7ab6'],
  published: '#5fd39a',
  font: '12px system-ui, sans-serif',
} as const;
