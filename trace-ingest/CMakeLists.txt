lockstep_library(ingest PRIVATE simdjson::simdjson ZLIB::ZLIB PkgConfig::lockstep_zstd fmt::fmt Threads::Threads)
