// The x axis, with round labels that never touch.
#ifndef CLIENT_FIGURES_AXES_H_
#define CLIENT_FIGURES_AXES_H_

#include <string>
#include <vector>

namespace percolab {

// Logarithmic, for `values` of 1 or more.
std::string LogAxisLines(const std::vector<double>& values);

// Linear, for `values` that are not all the same.
std::string LinearAxisLines(const std::vector<double>& values);

}  // namespace percolab

#endif  // CLIENT_FIGURES_AXES_H_
