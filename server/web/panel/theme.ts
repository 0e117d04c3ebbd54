/** A custom property of styles/base.css, for the libraries that draw by themselves. */
export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
