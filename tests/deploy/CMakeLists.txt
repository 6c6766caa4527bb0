# The scripts slurm and fresh-debian need root and minutes, and are run by hand.
percolab_test(deploy_test SOURCES deploy_test.cc DEPS percolab_client_calls)
target_compile_definitions(deploy_test PRIVATE PERCOLAB_BUILD_DIR="${PROJECT_BINARY_DIR}")
