import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.constant.ClassDesc;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.ZipFile;

/**
 * Has HotSpot resolve every member reference in some jars: as it stands, from the class before, which may
 * lack access, and through the referring class, which may lack or override the member.
 *
 * <p>Prints a line for each: the referring class, the one before, the class named, the name and the descriptor; then for
 * each of the three the class that declares the member, "none", "denied", or "unknown" if a class is missing.
 */
public class ResolveReferences {
    static Lookup trusted;

    static MethodHandle find(Lookup lookup, Class<?> owner, String name, Object type, boolean isStatic)
            throws ReflectiveOperationException {
        if (type instanceof Class<?> field) {
            return isStatic ? lookup.findStaticGetter(owner, name, field) : lookup.findGetter(owner, name, field);
        }
        var method = (MethodType) type;
        if (name.equals("<init>")) {
            return lookup.findConstructor(owner, method);
        }
        return isStatic ? lookup.findStatic(owner, name, method) : lookup.findVirtual(owner, name, method);
    }

    static String resolve(Class<?> from, ClassDesc named, String name, String descriptor) throws Exception {
        Lookup lookup = MethodHandles.privateLookupIn(from, trusted);
        Class<?> owner;
        Object type;
        try {
            owner = load(named, from);
            type = descriptor.startsWith("(")
                    ? MethodType.fromMethodDescriptorString(descriptor, from.getClassLoader())
                    : load(ClassDesc.ofDescriptor(descriptor), from);
        } catch (TypeNotPresentException | LinkageError missing) {
            return "unknown";
        }
        for (boolean isStatic : new boolean[] {false, true}) {
            MethodHandleInfo info;
            try {
                info = trusted.revealDirect(find(trusted, owner, name, type, isStatic));
            } catch (NoSuchFieldException | NoSuchMethodException absent) {
                continue;
            } catch (IllegalAccessException refused) {
                if (refused.getCause() == null || refused.getCause() instanceof IncompatibleClassChangeError) {
                    continue;
                }
                return "unknown";
            } catch (IllegalArgumentException indirect) {
                return "unknown";
            }
            try {
                find(lookup, owner, name, type, isStatic);
                return nameOf(info.getDeclaringClass());
            } catch (IllegalAccessException denied) {
                // Unlike the JVM, method handles keep an array's "clone" from interfaces.
                if (owner.isArray() && from.isInterface()) {
                    return "unknown";
                }
                // They also keep a protected constructor from subclasses.
                boolean isProtected = name.equals("<init>") && Modifier.isProtected(info.getModifiers());
                return isProtected && owner.isAssignableFrom(from) ? nameOf(owner) : "denied";
            }
        }
        return "none";
    }

    static Class<?> load(ClassDesc type, Class<?> from) {
        String getter = "()" + type.descriptorString();
        return MethodType.fromMethodDescriptorString(getter, from.getClassLoader()).returnType();
    }

    static String nameOf(Class<?> type) {
        return type.getName().replace('.', '/');
    }

    public static void main(String[] jars) throws Exception {
        var field = Lookup.class.getDeclaredField("IMPL_LOOKUP");
        field.setAccessible(true);
        trusted = (Lookup) field.get(null);
        URL[] urls = new URL[jars.length];
        for (int i = 0; i < jars.length; i++) {
            urls[i] = Path.of(jars[i]).toUri().toURL();
        }
        ClassLoader loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
        StringBuilder lines = new StringBuilder();
        Class<?> before = null;
        for (String jar : jars) {
            ZipFile zip = new ZipFile(jar);
            for (var entry : Collections.list(zip.entries())) {
                if (!entry.getName().endsWith(".class") || entry.getName().startsWith("META-INF/")) {
                    continue;
                }
                var model = ClassFile.of().parse(zip.getInputStream(entry).readAllBytes());
                Class<?> from;
                try {
                    from = Class.forName(model.thisClass().asInternalName().replace('/', '.'), false, loader);
                } catch (LinkageError missing) {
                    continue;
                }
                before = before == null ? from : before;
                for (var constant : model.constantPool()) {
                    if (constant instanceof MemberRefEntry it) {
                        String name = it.name().stringValue(), type = it.type().stringValue();
                        lines.append(String.join("\t", nameOf(from), nameOf(before), it.owner().asInternalName(), name, type,
                                resolve(from, it.owner().asSymbol(), name, type),
                                resolve(before, it.owner().asSymbol(), name, type),
                                resolve(from, model.thisClass().asSymbol(), name, type))).append('\n');
                    }
                }
                before = from;
            }
        }
        System.out.write(lines.toString().getBytes("UTF-8"));
        System.out.flush();
    }
}
