export const TRACE_FORMATS = ["addr", "pages", "lackey"] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];
