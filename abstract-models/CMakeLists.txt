lockstep_library(models PUBLIC Boost::headers PRIVATE fmt::fmt)
