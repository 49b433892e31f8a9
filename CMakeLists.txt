cmake_minimum_required(VERSION 3.20)
project(uav_router)

option(UAV_ROUTER_IN_CHECKOUT "For `make setup`: interfaces for Python alone, and no sources" OFF)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

if(UAV_ROUTER_IN_CHECKOUT)
  # The C++ type support takes more than half of the build.
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "_cpp:")
endif()
file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces})
ament_export_dependencies(rosidl_default_runtime)

# rosidl has called ament_python_install_package for this name already, and a second call clashes.
# Our modules go into the same folder, after its empty __init__.py.
ament_get_python_install_dir(python_dir)
set(environment "${CMAKE_INSTALL_PREFIX}/lib/uav_router-venv")
if(UAV_ROUTER_IN_CHECKOUT)
  # Without that file, the checkout's package comes first, and finds the interfaces from there.
  install(CODE "file(REMOVE \"${CMAKE_INSTALL_PREFIX}/${python_dir}/uav_router/__init__.py\")")
else()
  install(DIRECTORY uav_router/ DESTINATION "${python_dir}/uav_router" PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY config DESTINATION "${python_dir}/uav_router")
  install(DIRECTORY config launch DESTINATION share/uav_router PATTERN __pycache__ EXCLUDE)
  set(module uav_router)
  configure_file(scripts/executable.in executables/uav-router @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/uav-router" DESTINATION bin)
  configure_file(scripts/install_dependencies.in executables/install_dependencies @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/install_dependencies"
    DESTINATION lib/uav_router)
endif()

foreach(node goal_dispatcher energy_predictor planner pilot recorder monitor)
  set(module uav_router.ros.nodes.${node})
  configure_file(scripts/executable.in executables/${node} @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/${node}" DESTINATION lib/uav_router)
endforeach()

# The launch files start our modules through this one, which takes the module's name.
set(module "")
configure_file(scripts/executable.in executables/run_module @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/run_module" DESTINATION share/uav_router)

ament_package()
