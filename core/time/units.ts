export const NS_PER_MS = 1e6;
export const NS_PER_SECOND = 1e9;
