#pragma once

#include "common/messages.hpp"
