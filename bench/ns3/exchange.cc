// The exchange workload in ns-3: point-to-point devices, and no IP stack.
// internal/fabric/exchange_test.go runs the same on nodesim's links and switches.
//
// Usage: exchange K N. Prints the link crossings, the time of the last answer in
// picoseconds, and the CPU seconds of the run without its set-up.

#include <ns3/core-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <cstdint>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

namespace {

// With the device's 2-byte PPP header, a frame is 84 bytes on the wire.
constexpr uint32_t kPayloadBytes = 82;
// The device accepts only the protocol numbers that PPP can name.
constexpr uint16_t kProtocol = 0x0800;

struct Route {
    uint16_t from;
    uint16_t to;
    uint16_t isAnswer;
};

class FatTree {
  public:
    FatTree(int k, int rounds) : half_(k / 2), edges_(k * k / 2), frames_(rounds * (edges_ - 1)) {
        const int switches = 2 * edges_ + half_ * half_;
        nodes_.Create(switches);
        ports_.assign(switches, std::vector<ns3::Ptr<ns3::NetDevice>>(switches));
        links_.SetDeviceAttribute("DataRate", ns3::StringValue("100Gbps"));
        links_.SetChannelAttribute("Delay", ns3::StringValue("1us"));
        links_.SetQueue("ns3::DropTailQueue", "MaxSize", ns3::StringValue("1000000p"));
        links_.DisableFlowControl();
        for (int e = 0; e < edges_; e++) {
            for (int u = 0; u < half_; u++) {
                Link(e, edges_ + e / half_ * half_ + u);
                Link(edges_ + e, 2 * edges_ + e % half_ * half_ + u);
            }
            ns3::Simulator::ScheduleWithContext(e, ns3::PicoSeconds(37ULL * e), &FatTree::Ask, this, e, 0);
        }
    }

    uint64_t Crossings() const { return crossings_; }
    int64_t LastAnswer() const { return lastAnswer_; }

  private:
    void Link(int a, int b) {
        const ns3::NetDeviceContainer ends = links_.Install(nodes_.Get(a), nodes_.Get(b));
        ports_[a][b] = ends.Get(0);
        ports_[b][a] = ends.Get(1);
        for (uint32_t i = 0; i < 2; i++) {
            ends.Get(i)->SetReceiveCallback(ns3::MakeCallback(&FatTree::Receive, this));
        }
    }

    void Ask(int a, int i) {
        Originate(a, (a + 1 + i % (edges_ - 1)) % edges_, false);
        if (i + 1 < frames_) {
            ns3::Simulator::Schedule(ns3::NanoSeconds(10), &FatTree::Ask, this, a, i + 1);
        }
    }

    void Originate(int a, int b, bool isAnswer) {
        const Route route{static_cast<uint16_t>(a), static_cast<uint16_t>(b), static_cast<uint16_t>(isAnswer)};
        auto packet = ns3::Create<ns3::Packet>(reinterpret_cast<const uint8_t*>(&route), sizeof route);
        packet->AddPaddingAtEnd(kPayloadBytes - sizeof route);
        Forward(a, route, packet);
    }

    bool Receive(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<const ns3::Packet> packet, uint16_t /*protocol*/,
                 const ns3::Address& /*sender*/) {
        crossings_++;
        Route route{};
        packet->CopyData(reinterpret_cast<uint8_t*>(&route), sizeof route);
        const int at = static_cast<int>(device->GetNode()->GetId());
        if (at != route.to) {
            // The channel made this copy for us alone.
            Forward(at, route, ns3::ConstCast<ns3::Packet>(packet));
        } else if (route.isAnswer != 0) {
            lastAnswer_ = ns3::Simulator::Now().GetPicoSeconds();
        } else {
            Originate(route.to, route.from, true);
        }
        return true;
    }

    void Forward(int at, const Route& route, const ns3::Ptr<ns3::Packet>& packet) {
        const auto& port = ports_[at][NextHop(at, route.from, route.to)];
        port->Send(packet, port->GetBroadcast(), kProtocol);
    }

    int NextHop(int at, int a, int b) const {
        const int u = (a + b) % half_;
        const int lastAggregation = edges_ + b / half_ * half_ + u;
        if (at < edges_) {
            return edges_ + a / half_ * half_ + u;
        }
        if (at == lastAggregation) {
            return b;
        }
        if (at < 2 * edges_) {
            return 2 * edges_ + u * half_ + (a / half_ + b) % half_;
        }
        return lastAggregation;
    }

    int half_;
    int edges_;
    int frames_;
    ns3::NodeContainer nodes_;
    ns3::PointToPointHelper links_;
    std::vector<std::vector<ns3::Ptr<ns3::NetDevice>>> ports_;
    uint64_t crossings_ = 0;
    int64_t lastAnswer_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::cerr << "usage: exchange K N\n";
        return 2;
    }
    ns3::Time::SetResolution(ns3::Time::PS);
    FatTree tree(std::stoi(argv[1]), std::stoi(argv[2]));
    const std::clock_t start = std::clock();
    ns3::Simulator::Run();
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    std::cout << tree.Crossings() << ' ' << tree.LastAnswer() << ' ' << seconds << '\n';
    ns3::Simulator::Destroy();
    return 0;
}
