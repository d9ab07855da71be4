using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MarkovSolver.Verification;

/// <summary>
/// Seeded simulations of the queues themselves, which share nothing with their chains, and so check that a chain is its
/// queue.
/// </summary>
internal static class Simulator
{
    public const double Confidence = 0.999;
    public const int Replications = 20;
    public const int Customers = 100_000;

    private const int WarmUp = 2000;

    /// <summary>The mean of independent runs, and the half-width of its confidence interval.</summary>
    public static (double Mean, double HalfWidth) Estimate(int seed, Func<Random, double> run)
    {
        var random = new Random(seed);
        double[] runs = [.. Enumerable.Range(0, Replications).Select(_ => run(random))];
        (double mean, double deviation) = runs.MeanStandardDeviation();
        double quantile = StudentT.InvCDF(0, 1, Replications - 1, (1 + Confidence) / 2);
        return (mean, quantile * deviation / Math.Sqrt(Replications));
    }

    /// <summary>
    /// One server, and customers who leave at m, even during service: the share who do, and the share of time that the server
    /// is busy.
    /// </summary>
    public static (double Rejected, double Busy) LimitedStay(Random random, double rho, double m, bool isRegular)
    {
        double work = 0;
        double busy = 0;
        double time = 0;
        int rejected = 0;
        for (int customer = -WarmUp; customer < Customers; customer++)
        {
            double stay = work + Exponential(random, 1 / rho);
            double gap = isRegular ? 1 : Exponential(random, 1);
            if (customer >= 0)
            {
                rejected += stay > m ? 1 : 0;
                busy = busy + Math.Min(stay, m) - work;
                time += gap;
            }

            work = Math.Max(0, Math.Min(stay, m) - gap);
        }

        return ((double)rejected / Customers, busy / time);
    }

    /// <summary>The infinite hysteresis queue: the share of jobs that are late, and their mean lateness over all jobs.</summary>
    public static (double Late, double Lateness) Lateness(Random random, Hysteresis queue, double leadTime)
    {
        double lambda = queue.Lambda.ToDouble();
        double slow = queue.MuLow.ToDouble();
        double fast = queue.MuHigh.ToDouble();
        var arrivals = new Queue<double>();
        double now = 0;
        double lateness = 0;
        int late = 0;
        bool isFast = false;
        for (int done = -WarmUp; done < Customers;)
        {
            double speed = isFast ? fast : slow;
            double total = lambda + (arrivals.Count == 0 ? 0 : speed);
            now += Exponential(random, total);
            if (random.NextDouble() * total < lambda)
            {
                arrivals.Enqueue(now);
            }
            else
            {
                double over = now - arrivals.Dequeue() - leadTime;
                if (done >= 0 && over > 0)
                {
                    late++;
                    lateness += over;
                }

                done++;
            }

            isFast = arrivals.Count > (isFast ? queue.SwitchDown : queue.SwitchUp);
        }

        return ((double)late / Customers, lateness / Customers);
    }

    private static double Exponential(Random random, double rate) => -Math.Log(1 - random.NextDouble()) / rate;
}
