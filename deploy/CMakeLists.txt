add_subdirectory(portable)

# What `cmake --install` adds to the three programs, and the Debian package of it all.
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/percolab DESTINATION share/percolab/proto
        FILES_MATCHING PATTERN "*.proto")
install(PROGRAMS paper ssh-workers submit_and_watch.py DESTINATION share/percolab/deploy)
install(FILES workers.sbatch DESTINATION share/percolab/deploy)
install(DIRECTORY systemd/ DESTINATION lib/systemd/system)
foreach(program percolab percolab-server percolab-worker)
  install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME ${program})
endforeach()
# The Python package: where Debian's Python finds it, and as a folder for pip.
set(python ${PROJECT_SOURCE_DIR}/client/python)
foreach(folder lib/python3/dist-packages share/percolab/python)
  install(DIRECTORY ${python}/percolab DESTINATION ${folder} PATTERN __pycache__ EXCLUDE)
endforeach()
install(FILES ${python}/pyproject.toml DESTINATION share/percolab/python)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/percolab)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/percolab)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The percolab developers")
set(CPACK_PACKAGE_DESCRIPTION "Site and bond percolation in 2 to 7 dimensions, with error bars.
A server hands replicas to workers on a laptop, a lab or a Slurm cluster,
and adds up their results exactly.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, python3-numpy, python3-pandas")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "bash-completion, sqlite3, python3-grpcio, python3-protobuf, protobuf-compiler-grpc")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_SOURCE_DIR}/debian/postinst ${CMAKE_CURRENT_SOURCE_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
