lockstep_library(ingest PRIVATE simdjson::simdjson nlohmann_json::nlohmann_json ZLIB::ZLIB PkgConfig::lockstep_zstd Threads::Threads)
