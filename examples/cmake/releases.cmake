# The releases that are fetched where a library is missing: the archive's name without .tar.gz,
# which is also the folder in it; the headers' folder below that; the address; the SHA-256.
set(meron_Eigen3_release eigen-3.4.0 .
  https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
  8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72)
set(meron_CLI11_release CLI11-2.4.2 include
  https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz
  f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a)
set(meron_nlohmann_json_release json-3.11.3 include
  https://github.com/nlohmann/json/archive/refs/tags/v3.11.3.tar.gz
  0d8ef5af7f9794e3263480193c491549b2ba6cc74bb018906202ada498a79406)
set(meron_tomlplusplus_release tomlplusplus-3.4.0 include
  https://github.com/marzer/tomlplusplus/archive/refs/tags/v3.4.0.tar.gz
  8517f65938a4faae9ccf8ebb36631a38c1cadfb5efa85d9a72e15b9e97d25155)
