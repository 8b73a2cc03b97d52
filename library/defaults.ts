/** In seconds. The command's options start from these, and the library keeps them. */
export const HEARTBEAT_TIMEOUT = 20;
export const WAIT_FOR_WORKERS = 600;
