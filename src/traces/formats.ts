export const TRACE_FORMATS = ["addr", "pages", "arc", "lackey", "din", "pin", "csv", "oracleGeneral"] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];
