#include "steps/first_order_step.hpp"

#include "base/vectors.hpp"
#include "polynomials/first_order.hpp"

namespace relaxed {
namespace {

class FirstOrderStep final : public WordStep {
public:
    FirstOrderStep(const Modulus& modulus, Terms& out, const Terms& r, LinearPart product, Polynomial divisor)
        : WordStep(modulus, out), r_(r), product_(std::move(product)), divisor_(std::move(divisor)) {
        if (product_.offset < 1 || product_.factor.size() != 1 || divisor_.size() > 2)
            throw std::invalid_argument("this is no equation of the first order");
        divisor_.resize(2);
    }

    void begin(size_t target) override { target_ = target, is_solved_ = false; }
    bool next() override { return extend(out.size() + 1); }

    bool extend(size_t stop) override {
        if (!is_solved_ && !(is_solved_ = solve_ahead())) return false;
        return out.commit(stop - out.size()), true;
    }

private:
    // Writes all the terms in the room past the output's end.
    bool solve_ahead() {
        u64 scale = modulus_.inverse(product_.factor[0]);
        size_t known = out.size();
        if (!scale) return false;
        std::fill_n(out.end(), target_ - known, 0);
        add_multiple(modulus_, out.end(), r_.span().slice(known, target_), modulus_.multiplier(scale));
        FirstOrder equation{modulus_.mul(divisor_[1], scale), modulus_.mul(divisor_[0], scale),
                            product_.source->span(), size_t(product_.offset)};
        return solve(modulus_, equation, out.end() - known, known, target_);
    }

    const Terms& r_;
    LinearPart product_;
    Polynomial divisor_;
    size_t target_ = 0;
    bool is_solved_ = false;
};

}  // namespace

std::unique_ptr<Step> first_order_step(const Modulus& modulus, Terms& out, const Terms& r, LinearPart product,
                                       Polynomial divisor) {
    return std::make_unique<FirstOrderStep>(modulus, out, r, std::move(product), std::move(divisor));
}

}  // namespace relaxed
