import { commandLines, readsAsGnu } from "../support/files";

readsAsGnu(commandLines("sync", "f d; -d f; missing f; -d"), ": > f; mkdir d");
