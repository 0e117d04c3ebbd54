/** Room for all 16 MB as S-records, or for a large ELF file with its debug information. */
export const MAX_FIRMWARE_FILE_BYTES = 64 * 1024 * 1024;

export const MAX_LOADED_SECTIONS = 10_000;

export const MAX_SYMBOLS = 250_000;

/** A longer name of a symbol or source file is cut to this. */
export const MAX_NAME_BYTES = 512;

/** Enough for all 16 MB in records of 16 bytes. */
export const MAX_RECORDS = 1_100_000;

/** Enough for all of the flash as records with no line ends. */
export const MAX_LINE_LENGTH = 2_000_000;

export const MAX_LINE_ROWS = 2_000_000;

/** In one line table, which is one compilation unit. */
export const MAX_SOURCE_FILES = 65_536;
