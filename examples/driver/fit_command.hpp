// `meron fit`: finite-size fits to result files.
#pragma once

namespace driver {

// argv[0] is "fit". Returns the exit status, or throws meron::InputError.
int fit_command(int argc, char** argv);

}  // namespace driver
