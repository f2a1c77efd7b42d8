#pragma once

#include "lockstep/catalog.hpp"

namespace lockstep::exploring {

SubjectEntry storage_subject();
SubjectEntry sharded_subject();

}  // namespace lockstep::exploring
